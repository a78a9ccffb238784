import { notesOfRequest } from "../../sdk/request-notes";
import { runToSummary } from "../../sdk/simulation";
import { negated, totalOf } from "../../values/assets";
import { abortable, ignore, throwIfAborted, within, withTimeout } from "../../values/async";
import { randomBytes, toHex } from "../../values/bytes";
import type { Proposal } from "../../values/effects";
import { badField, failure, hasCode } from "../../values/errors";
import { toMidenError } from "../../values/wasm-errors";
import { readHolding } from "../accounts/holdings";
import { readFromWallet, WALLET_PATIENCE_MS, WalletReads } from "../accounts/wallet-reads";
import type { Backend } from "../runtime/backend";
import type { Signer, WalletOrder } from "../runtime/signer";
import { connectedSigner, refusalOf } from "../signers/signer";
import { isWalletHeld } from "../signers/wallet-account";
import type { Job } from "../signers/wallet-jobs";
import { Guard } from "./guard";
import { intents } from "./intents";
import { approveJob, openJob, withdrawJob } from "./job-records";
import { awaitJob, Tickets, undecided } from "./job-verdict";
import { deliveries } from "./journal";
import { planDeliveries } from "./outbox";
import type { Built, Payer } from "./plan";
import { walletPayer, type Order, type Sent } from "./run";

async function readPayer({ backend, accountId, plan }: Order, signal: AbortSignal): Promise<Payer> {
  let isExact = !(await isWalletHeld(backend, accountId));
  isExact ||= !!(await within(backend.part(WalletReads).refresh(), WALLET_PATIENCE_MS));
  if (!isExact && plan.needsBalance) {
    await abortable(readFromWallet(backend, accountId, "assets"), signal);
    isExact = true;
  }
  return walletPayer(accountId, (await readHolding(backend, accountId)).assets, !isExact);
}

/** The wallet's own execution cannot be seen, so the guard gets a rehearsal where there can be one, and else the plan's word. */
async function guardAhead(
  { backend, accountId, limit }: Order,
  built: Built,
  request: Uint8Array,
): Promise<void> {
  const guard = new Guard(built, limit);
  const { allowed, runsForeignCode, walletNote } = built;
  const isOpenEnded = !!runsForeignCode || !allowed.out || !!walletNote;
  if (!isOpenEnded) return guard.checkOutcome({ ...allowed, out: allowed.out! }, 0);
  if (!runsForeignCode && !limit.out) return;
  if (!walletNote && !(await isWalletHeld(backend, accountId))) {
    const rehearse = (): Promise<Proposal> =>
      runToSummary(backend.store, { accountId, request, external: true });
    const proposal = await backend.lock("store", rehearse).catch((error: unknown) => {
      throw toMidenError(error, "EXECUTION_FAILED");
    });
    return guard.checkProposal(proposal);
  }
  const reason = "the wallet runs this transaction, so what its scripts take cannot be checked here.";
  if (limit.out) throw badField("maxOut", `${reason} Nothing was sent.`, "UNSUPPORTED");
  if (!built.isAskedFor)
    throw badField(
      "notes",
      `${reason} Consume a stranger's custom note in the wallet itself.`,
      "UNSUPPORTED",
    );
}

/** Gives once the wallet has queued the job, and notes that down whether or not anyone still waits. */
async function prompt(backend: Backend, signer: Signer, job: Job, order: WalletOrder): Promise<void> {
  let ticket: string;
  try {
    ticket = await signer.executor!.submit(order);
  } catch (cause) {
    await withdrawJob(backend, job).catch(ignore);
    throw refusalOf(signer, cause);
  }
  await approveJob(backend, job.id, ticket).catch(ignore);
  backend.part(Tickets).follow(job.id, ticket);
}

/** Syncs, builds, guards and journals here. The wallet executes, signs, proves and submits. The caller has the account's turn. */
export async function sendThroughWallet(order: Order, signal: AbortSignal): Promise<Sent> {
  const { backend, accountId, plan } = order;
  const { store, miden } = backend;
  connectedSigner(backend);
  if (!order.skipSync) {
    order.waitOn("sync");
    await abortable(miden.syncLoop.sync(), signal);
  }
  order.waitOn(null);
  const built = await abortable(Promise.resolve(plan.build(await readPayer(order, signal))), signal);
  // An expiry would count from the wallet's own height, which is not known.
  const request = typeof built.request === "function" ? await built.request(null) : built.request;
  await guardAhead(order, built, request);

  const { outputs, promised, privateNotes } = notesOfRequest(request);
  const [id, height] = [toHex(randomBytes(32)), await store.height()];
  const sent = {
    transactionId: id,
    outputNoteIds: outputs.map((note) => note.id),
    privateNoteIds: privateNotes.map(({ noteId }) => noteId),
  };
  const keyed = await order.intents(sent, built);
  const job: Job = {
    id,
    accountId,
    state: "prompting",
    askedAt: height,
    since: height,
    createdAt: Date.now(),
    commitment: (await store.account(accountId))?.commitment ?? null,
    inputs: built.inputs ?? [],
    outputs,
    promised,
    price: totalOf([...(built.allowed.out ?? []), ...negated(outputs.flatMap(({ assets }) => assets))]),
    idempotencyKeys: keyed.map(([key]) => key),
  };
  const notes = await planDeliveries(backend, id, privateNotes, plan.relay);
  // The wallet posts all private notes or none. Its copy still goes out if this page is never opened again.
  const isPostable = notes.length === privateNotes.length && notes.every(({ relay }) => relay === "accepted");
  const recipient = isPostable ? (notes[0]?.recipient ?? null) : null;
  const note = built.walletNote && {
    ...built.walletNote,
    sender: built.walletNote.sender ?? undefined,
    isPublic: false,
  };

  const signer = connectedSigner(backend);
  throwIfAborted(signal);
  await openJob(backend, job, [
    ...notes.map((delivery) => deliveries.change(delivery.noteId, delivery)),
    ...keyed.map(([key, intent]) => intents.change(key, { ...intent, jobId: id })),
    ...(built.records?.(id) ?? []),
  ]);
  order.waitOn("signer");
  const approval = prompt(backend, signer, job, note ? { note } : { request, recipient });
  await withTimeout(abortable(approval, signal), miden.settings.signTimeoutMs, () =>
    failure("SIGNER_TIMEOUT", `The wallet "${signer.name}" did not answer in time.`),
  ).catch((error: unknown) => {
    // The prompt is still open, and an approval would count.
    throw hasCode(error, "SIGNER_REJECTED") ? error : undecided(id, error);
  });
  order.waitOn(null);
  order.stage("proving");
  const transactionId = await awaitJob(backend, id, signal);
  order.stage("submitting");
  await within(backend.part(WalletReads).refresh(), WALLET_PATIENCE_MS).catch(ignore);
  return { ...sent, transactionId };
}
