import type { BuiltRequest, PrivateNote } from "../../../driver";
import type { HexId } from "../../../values/account-id";
import { assetsOf, negated, totalOf, type NoteFlow } from "../../../values/assets";
import { abortable, ignore, throwIfAborted, within } from "../../../values/async";
import { randomBytes, toHex } from "../../../values/bytes";
import type { Proposal } from "../../../values/effects";
import { badField, hasCode, messageOf } from "../../../values/errors";
import { readHolding } from "../../accounts/holdings";
import { saverOf } from "../../accounts/saver";
import { requireNoRival } from "../../journal/attempts";
import { intents } from "../../journal/intents";
import { deliveries } from "../../journal/journal";
import { namedIn, planDeliveries, relayOf } from "../../journal/outbox";
import { buildOrder } from "../../pipeline/build";
import { walletExpiry } from "../../pipeline/expiry";
import { Guard } from "../../pipeline/guard";
import type { Built, Payer, Sent } from "../../pipeline/plan";
import { walletPayer, type Order } from "../../pipeline/run";
import type { Backend } from "../../runtime/backend";
import { toMidenError } from "../../runtime/errors";
import type { Signer, WalletOrder } from "../../runtime/signer";
import { answerInTime, connectedSigner, refusalOf } from "../../signers/signer";
import { isWalletHeld, walletAccountOf } from "../account";
import { isRefusal } from "../answers";
import { jobError, undecided } from "../errors";
import { walletAssets } from "../holdings";
import type { Job } from "../jobs";
import { readFromWallet, WALLET_PATIENCE_MS, WalletReads } from "../reads";
import { changeJob, openJob, withdrawJob } from "./records";
import { awaitJob, Tickets } from "./tickets";

async function readPayer({ backend, accountId, plan }: Order, signal: AbortSignal): Promise<Payer> {
  let isExact = !(await isWalletHeld(backend, accountId));
  isExact ||= !!(await within(backend.part(WalletReads).refresh(), WALLET_PATIENCE_MS));
  if (!isExact && plan.needsBalance) {
    await abortable(readFromWallet(backend, accountId, "assets"), signal);
    isExact = true;
  }
  return walletPayer(accountId, (await readHolding(backend, accountId)).assets, !isExact);
}

/** The wallet's own execution cannot be seen, so the guard checks a simulation if one is possible, and else the plan. */
async function guardFirst(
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
    const simulate = (): Promise<Proposal> =>
      backend.executor.simulate({ accountId, request, external: true });
    const proposal = await backend.lock("store", simulate).catch((error: unknown) => {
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

/** Resolves once the wallet has answered, and records that whether or not anyone still waits. It rejects only on a refusal. */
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
  const { backend } = order;
  connectedSigner(backend);
  if (!order.skipSync) {
    order.waitOn("sync");
    await abortable(backend.miden.syncLoop.sync(), signal);
  }
  order.waitOn(null);
  const built = await abortable(buildOrder(order, await readPayer(order, signal), signal), signal);
  return handToWallet(order, built, await requestForWallet(backend, built), signal);
}

async function requestForWallet(backend: Backend, { transaction }: Built): Promise<BuiltRequest> {
  return backend.executor.build(transaction, walletExpiry(backend));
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

/** The request to hand over, if only the wallet can finish what this page has built: it has the note, or the only transport. */
export async function needsWallet(order: Order, built: Built): Promise<BuiltRequest | null> {
  const { backend, accountId, plan } = order;
  if (accountId !== walletAccountOf(backend) || (backend.chain.transport && !built.walletNote)) return null;
  const request = await requestForWallet(backend, built);
  const { outputs, privateNotes } = request.notes();
  const undelivered = await planDeliveries(backend, "", privateNotes, plan.relay);
  return built.walletNote || (undelivered.length > 0 && recipientOf(order, outputs, privateNotes))
    ? request
    : null;
}

export async function handToWallet(
  order: Order,
  built: Built,
  { bytes: request, expiresIn: blocks, notes: notesOf }: BuiltRequest,
  signal: AbortSignal,
): Promise<Sent> {
  const { backend, accountId, plan } = order;
  const { store, ledger } = backend;
  // A note that only the wallet has is consumed by a request of the wallet's own, which has no expiry.
  const expiresIn = built.walletNote ? undefined : (blocks ?? undefined);
  await guardFirst(order, built, request);

  const { outputs, promised, privateNotes } = notesOf();
  const [id, height] = [toHex(randomBytes(32)), await ledger.height()];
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
    commitment: (await ledger.head(accountId))?.commitment ?? null,
    inputs: built.inputs ?? [],
    outputs,
    promised,
    price: totalOf([...(built.allowed.out ?? []), ...negated(assetsOf(outputs))]),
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
  const saver = await saverOf(backend);
  const check = (): Promise<void> => requireNoRival(backend, id, job.idempotencyKeys);
  if (saver) await check();
  throwIfAborted(signal);
  await openJob(backend, job, [
    ...notes.map((delivery) =>
      deliveries.change(delivery.noteId, { ...delivery, isWithWallet: !!recipient }),
    ),
    ...keyed.map(([key, intent]) => intents.change(key, { ...intent, jobId: id })),
    ...(built.records?.(sent) ?? []),
    ...(await order.clearCall()),
  ]);
  await saver?.save({ accountId, check }).catch(async (error: unknown) => {
    await withdrawJob(backend, id, messageOf(error));
    throw error;
  });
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
