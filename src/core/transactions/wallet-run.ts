import type { PrivateNote } from "../../sdk/executed";
import { notesOfRequest } from "../../sdk/request-notes";
import { withExpiry } from "../../sdk/requests";
import { runToSummary } from "../../sdk/simulation";
import type { HexId } from "../../values/account-id";
import { negated, totalOf, type NoteFlow } from "../../values/assets";
import { abortable, ignore, throwIfAborted, within } from "../../values/async";
import { randomBytes, toHex } from "../../values/bytes";
import type { Proposal } from "../../values/effects";
import { badField, hasCode, messageOf } from "../../values/errors";
import { toMidenError } from "../../values/wasm-errors";
import { readHolding, walletAssets } from "../accounts/holdings";
import { readFromWallet, WALLET_PATIENCE_MS, WalletReads } from "../accounts/wallet-reads";
import type { Backend } from "../runtime/backend";
import type { Signer, WalletOrder } from "../runtime/signer";
import { answerInTime, connectedSigner, refusalOf } from "../signers/signer";
import { isWalletHeld, walletAccountOf } from "../signers/wallet-account";
import { isRefusal } from "../signers/wallet-answers";
import type { Job } from "../signers/wallet-jobs";
import { walletExpiry } from "./expiry";
import { Guard } from "./guard";
import { intents } from "./intents";
import { changeJob, openJob, withdrawJob } from "./job-records";
import { awaitJob, jobError, Tickets, undecided } from "./job-verdict";
import { deliveries } from "./journal";
import { namedIn, planDeliveries, relayOf } from "./outbox";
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
  if (limit.out) throw badField("maxOut", `${reason} The transaction was not sent.`, "UNSUPPORTED");
  if (!built.isAskedFor)
    throw badField(
      "notes",
      `${reason} Consume a stranger's custom note in the wallet itself.`,
      "UNSUPPORTED",
    );
}

/** A note that only the wallet has is consumed by a request of the wallet's own, which has no expiry. */
async function expiring(
  { request, walletNote }: Built,
  blocks: number | null,
): Promise<{ request: Uint8Array; expiresIn?: number }> {
  const bytes = typeof request === "function" ? await request(blocks) : withExpiry(request, blocks);
  return {
    request: bytes,
    expiresIn: blocks === null || bytes === request || walletNote ? undefined : blocks,
  };
}

/** Gives once the wallet has answered, and notes that down whether or not anyone still waits. It rejects only on a refusal. */
async function prompt(backend: Backend, signer: Signer, job: Job, order: WalletOrder): Promise<void> {
  let ticket: string;
  try {
    ticket = await signer.executor!.submit(order);
  } catch (cause) {
    // Its prompt may still be open, or its queue may have the job.
    if (!isRefusal(cause)) return changeJob(backend, job.id, { failure: messageOf(cause) }).catch(ignore);
    await withdrawJob(backend, job.id, messageOf(cause)).catch(ignore);
    throw refusalOf(signer, cause);
  }
  await changeJob(backend, job.id, { state: "approved", ticket }).catch(ignore);
  backend.part(Tickets).follow(job.id, ticket);
}

/** Syncs, builds, guards and journals here. The wallet executes, signs, proves and submits. The caller has the account's turn. */
export async function sendThroughWallet(order: Order, signal: AbortSignal): Promise<Sent> {
  const { backend, plan } = order;
  connectedSigner(backend);
  if (!order.skipSync) {
    order.waitOn("sync");
    await abortable(backend.miden.syncLoop.sync(), signal);
  }
  order.waitOn(null);
  const built = await abortable(Promise.resolve(plan.build(await readPayer(order, signal))), signal);
  return handToWallet(order, built, signal);
}

/** The wallet posts all private notes or none, by their tags, and only if it is given a recipient. Its copy goes out even if this page is never opened again. */
function recipientOf(
  { accountId, plan }: Order,
  outputs: NoteFlow[],
  privateNotes: PrivateNote[],
): HexId | null {
  if (privateNotes.some((note) => relayOf(plan.relay, note) === "never")) return null;
  const named = [
    namedIn(plan.relay),
    ...outputs.map(({ party }) => party),
    ...(plan.pays ?? []).map(({ to }) => to),
  ];
  return named.find(Boolean) ?? (privateNotes.length > 0 ? accountId : null);
}

/** Whether only the wallet can finish what this page has built: it has the note, or the only transport. */
export async function needsWallet(order: Order, built: Built): Promise<boolean> {
  const { backend, accountId, plan } = order;
  if (accountId !== walletAccountOf(backend)) return false;
  if (built.walletNote) return true;
  if (backend.store.transport) return false;
  const { outputs, privateNotes } = notesOfRequest((await expiring(built, null)).request);
  const undelivered = await planDeliveries(backend, "", privateNotes, plan.relay);
  return undelivered.length > 0 && !!recipientOf(order, outputs, privateNotes);
}

export async function handToWallet(order: Order, built: Built, signal: AbortSignal): Promise<Sent> {
  const { backend, accountId, plan } = order;
  const { store } = backend;
  const { request, expiresIn } = await expiring(built, walletExpiry(backend));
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
    expiresIn,
    commitment: (await store.account(accountId))?.commitment ?? null,
    inputs: built.inputs ?? [],
    outputs,
    promised,
    price: totalOf([...(built.allowed.out ?? []), ...negated(outputs.flatMap(({ assets }) => assets))]),
    assetsBefore: (await walletAssets.get(store, accountId)) ?? [],
    idempotencyKeys: keyed.map(([key]) => key),
  };
  const notes = await planDeliveries(backend, id, privateNotes, plan.relay);
  const recipient = recipientOf(order, outputs, privateNotes);
  const note = built.walletNote && {
    ...built.walletNote,
    sender: built.walletNote.sender ?? undefined,
    isPublic: false,
  };

  const signer = connectedSigner(backend);
  throwIfAborted(signal);
  await openJob(backend, job, [
    ...notes.map((delivery) =>
      deliveries.change(delivery.noteId, { ...delivery, isWithWallet: !!recipient }),
    ),
    ...keyed.map(([key, intent]) => intents.change(key, { ...intent, jobId: id })),
    ...(built.records?.(id) ?? []),
    ...(await order.strikeOut()),
  ]);
  order.waitOn("signer");
  const approval = prompt(backend, signer, job, note ? { note } : { request, recipient });
  await answerInTime(backend, signer, abortable(approval, signal)).catch((error: unknown) => {
    // The prompt is still open, and an approval would count.
    throw hasCode(error, "SIGNER_REJECTED") ? error : undecided(id, error);
  });
  order.waitOn(null);
  order.stage("proving");
  const transactionId = await awaitJob(backend, id, signal);
  if (transactionId === null)
    throw await jobError(backend, id).catch((error: unknown) => undecided(id, error));
  order.stage("submitting");
  await within(backend.part(WalletReads).refresh(), WALLET_PATIENCE_MS).catch(ignore);
  return { ...sent, transactionId };
}
