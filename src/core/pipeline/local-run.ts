import type { AccountState, Executed, Proof } from "../../driver";
import { abortable, ignore } from "../../values/async";
import { AccountCache } from "../accounts/read";
import { planDeliveries } from "../journal/outbox";
import { awaitUndecided } from "../journal/standing";
import { isOpen } from "../journal/states";
import { connectedSigner, keyHolder } from "../signers/signer";
import { handToWallet, needsWallet } from "../wallet/execution/run";
import { commit } from "./commit";
import { execute, requireUnlocked } from "./execute";
import { Expiry } from "./expiry";
import { Guard } from "./guard";
import type { Built, Sent } from "./plan";
import { prove, requireProvable, warmUpProver } from "./provers";
import type { Order } from "./run";

const FEW_NOTES = 10;

async function executeAndProve(
  order: Order,
  built: Built,
  expiry: Expiry,
  signal: AbortSignal,
): Promise<{ executed: Executed; proof: Proof }> {
  const { backend, accountId, limit, plan } = order;
  const { bytes } = await backend.executor.build(built.transaction, expiry.blocks);
  const executed = await execute(backend, accountId, bytes, new Guard(built, limit), signal, (isWaiting) =>
    order.waitOn(isWaiting ? "signer" : null),
  );
  const { inputNoteIds, outputNoteIds } = executed.footprint;
  const isSmall =
    !!built.allowed.out && !built.runsForeignCode && inputNoteIds.length + outputNoteIds.length <= FEW_NOTES;
  const proving = prove(backend, executed, signal, plan.prover, isSmall);
  order.stage("proving");
  return { executed, proof: await proving };
}

/** Syncs, builds, executes, guards, signs, proves, journals, applies and submits in this page. The caller has the account's turn. */
export async function sendLocally(order: Order, signal: AbortSignal): Promise<Sent> {
  const { backend, accountId, plan } = order;
  const readAccount = (): Promise<AccountState> => backend.part(AccountCache).require(accountId, plan.field);
  // The worker syncs while this thread loads the account. A fault in the account is reported first.
  const synced = order.skipSync ? null : backend.miden.syncLoop.sync();
  synced?.catch(ignore);
  const account = await readAccount();
  if (plan.size) requireProvable(backend, account, plan.size);
  const holder = await keyHolder(backend, account);
  if (holder === "signer") connectedSigner(backend);
  warmUpProver(backend);
  if (synced) {
    order.waitOn("sync");
    await abortable(synced, signal);
  }
  await awaitUndecided(backend, accountId, signal, () => order.waitOn("sync"));
  order.waitOn(null);
  await requireUnlocked(backend, accountId);

  const state = await readAccount();
  const built = await abortable(Promise.resolve(plan.build(state)), signal);
  const forWallet = await needsWallet(order, built);
  if (forWallet) {
    // The wallet knows of this page's transactions only from the chain.
    await awaitUndecided(backend, accountId, signal, () => order.waitOn("sync"), isOpen);
    return handToWallet(order, built, forWallet, signal);
  }
  const expiry = await Expiry.plan(backend, state, holder, plan.isVerbatim);
  let proven = await executeAndProve(order, built, expiry, signal);
  const longer = await expiry.ifUsedUp(proven.executed.block, proven.proof);
  if (longer) proven = await executeAndProve(order, built, longer, signal);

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
    records: built.records?.(sent),
    callsCleared: await order.clearCall(),
    isLimited: built.runsForeignCode,
  };
  await commit(backend, submission, signal, () => order.stage("submitting"));
  return sent;
}
