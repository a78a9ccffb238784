import type { AccountState } from "../../driver";
import { abortable, ignore } from "../../values/async";
import { badField } from "../../values/errors";
import { elapsedSince, moment } from "../../values/time";
import { AccountCache } from "../accounts/read";
import { saverOf } from "../accounts/saver";
import { atRecentBlock } from "../accounts/track";
import { planDeliveries } from "../journal/outbox";
import { awaitUndecided } from "../journal/standing";
import { isOpen } from "../journal/states";
import { connectedSigner, keyHolder } from "../signers/signer";
import { handToWallet, needsWallet } from "../wallet/execution/run";
import { buildOrder } from "./build";
import { commit } from "./commit";
import { execute, requireUnlocked } from "./execute";
import { Expiry, isOnShortTerms, type Proven } from "./expiry";
import { Guard } from "./guard";
import { madeNoteRecords } from "./made-notes";
import type { Built, Sent } from "./plan";
import { prove, requireProvable, warmUpProver } from "./provers";
import type { Order } from "./run";

const FEW_NOTES = 10;

async function executeAndProve(
  order: Order,
  built: Built,
  expiry: Expiry,
  signal: AbortSignal,
): Promise<Proven> {
  const { backend, accountId, limit, plan } = order;
  const { bytes } = await backend.executor.build(built.transaction, expiry.blocks);
  const executed = await atRecentBlock(backend, () =>
    execute(backend, accountId, bytes, new Guard(built, limit), signal, (isWaiting) =>
      order.waitOn(isWaiting ? "signer" : null),
    ),
  );
  const { inputNoteIds, outputNoteIds } = executed.footprint;
  const isSmall =
    !!built.allowed.out && !built.runsForeignCode && inputNoteIds.length + outputNoteIds.length <= FEW_NOTES;
  const start = moment();
  const proving = prove(backend, executed, signal, plan.prover, isSmall);
  order.stage("proving");
  return { executed, proof: await proving, provingMs: elapsedSince(start) };
}

/** Syncs, builds, executes, guards, signs, proves, journals, applies and submits in this page. The caller has the account's turn. */
export async function sendLocally(order: Order, signal: AbortSignal): Promise<Sent> {
  const { backend, accountId, plan } = order;
  const readAccount = (): Promise<AccountState> => backend.part(AccountCache).require(accountId, plan.field);
  // The worker syncs while this thread loads the account. A fault in the account is reported first.
  const synced = order.skipSync ? null : backend.miden.syncLoop.sync();
  const caughtUp = saverOf(backend).then((saver) => saver?.catchUp());
  for (const begun of [synced, caughtUp]) begun?.catch(ignore);
  const account = await readAccount();
  if (account.isNetwork && backend.chain.network && (await backend.ledger.head(accountId))?.nonce)
    throw badField(
      plan.field,
      "only the node transacts for a network account. Send it a network note.",
      "UNSUPPORTED",
    );
  if (plan.size) requireProvable(backend, account, plan.size);
  const holder = await keyHolder(backend, account);
  if (holder === "signer") connectedSigner(backend);
  if (!synced && !backend.miden.syncLoop.isFresh && isOnShortTerms(backend, account)) {
    order.waitOn("sync");
    await abortable(backend.miden.syncLoop.sync(), signal);
  }
  warmUpProver(backend);
  if (synced) {
    order.waitOn("sync");
    await abortable(synced, signal);
  }
  await abortable(caughtUp, signal);
  await awaitUndecided(backend, accountId, signal, () => order.waitOn("sync"));
  order.waitOn(null);
  await requireUnlocked(backend, accountId);

  const state = await readAccount();
  const built = await abortable(buildOrder(order, state, signal), signal);
  const forWallet = await needsWallet(order, built);
  if (forWallet) {
    // The wallet knows of this page's transactions only from the chain.
    await awaitUndecided(backend, accountId, signal, () => order.waitOn("sync"), isOpen);
    return handToWallet(order, built, forWallet, signal);
  }
  const expiry = await Expiry.plan(backend, state, holder, plan.isVerbatim);
  let proven = await executeAndProve(order, built, expiry, signal);
  for (let next: Expiry | null = expiry; (next = await abortable(next.ifUsedUp(proven), signal));)
    proven = await executeAndProve(order, built, next, signal);

  const { footprint, privateNotes, fee } = proven.executed;
  const { transactionId, outputNoteIds } = footprint;
  const sent = {
    transactionId,
    outputNoteIds,
    fee,
    privateNoteIds: privateNotes.map(({ noteId }) => noteId),
  };
  const submission = {
    ...proven,
    deliveries: await planDeliveries(backend, transactionId, privateNotes, plan.relay),
    keyed: await order.intents(sent, built),
    records: [...(built.records?.(sent) ?? []), ...(await madeNoteRecords(order, built, proven.executed))],
    callsCleared: await order.clearCall(),
    isLimited: built.runsForeignCode,
  };
  await commit(backend, submission, signal, () => order.stage("submitting"));
  return sent;
}
