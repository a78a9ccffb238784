import type { AccountState } from "../../sdk/accounts";

import { withExpiry } from "../../sdk/requests";
import { SCRIPT_LIMIT_MS } from "../../sdk/simulation";
import { abortable, ignore } from "../../values/async";
import { AccountCache } from "../accounts/read";
import { connectedSigner, keyHolder } from "../signers/signer";
import { commit } from "./commit";
import { execute, requireUnlocked } from "./execute";
import { Expiry } from "./expiry";
import { Guard } from "./guard";
import { isOpen } from "./journal";
import { planDeliveries } from "./outbox";
import type { Built, Started } from "./plan";
import { prove, requireProvable } from "./provers";
import type { Order, Sent } from "./run";
import { awaitUndecided } from "./verdict";
import { handToWallet, needsWallet } from "./wallet-run";

const FEW_NOTES = 10;

async function start(
  order: Order,
  { request, ...terms }: Built,
  expiry: Expiry,
  signal: AbortSignal,
): Promise<Started> {
  const { backend, accountId, limit, plan } = order;
  const { blocks } = expiry;
  const bytes = typeof request === "function" ? await request(blocks) : withExpiry(request, blocks);
  const executed = await execute(backend, accountId, bytes, new Guard(terms, limit), signal, (isWaiting) =>
    order.waitOn(isWaiting ? "signer" : null),
  );
  const { inputNoteIds, outputNoteIds } = executed.footprint;
  const isSmall =
    !!terms.allowed.out && !terms.runsForeignCode && inputNoteIds.length + outputNoteIds.length <= FEW_NOTES;
  return { executed, expiry, proof: prove(backend, executed.result, signal, plan.prover, isSmall) };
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
  backend.store.provers.warmUp();
  if (synced) {
    order.waitOn("sync");
    await abortable(synced, signal);
  }
  await awaitUndecided(backend, accountId, signal, () => order.waitOn("sync"));
  order.waitOn(null);
  await requireUnlocked(backend, accountId);

  const state = await readAccount();
  const built = await abortable(Promise.resolve(plan.build(state)), signal);
  if (await needsWallet(order, built)) {
    // The wallet knows of this page's transactions only from the chain.
    await awaitUndecided(backend, accountId, signal, () => order.waitOn("sync"), isOpen);
    return handToWallet(order, built, signal);
  }
  let started =
    (built.started && (await abortable(built.started, signal))) ||
    (await start(order, built, await Expiry.plan(backend, state, holder), signal));
  order.stage("proving");
  const [first] = await Promise.all([abortable(started.proof, signal), order.onProving?.(started.executed)]);
  const longer = await started.expiry.ifUsedUp(started.executed.block, first);
  if (longer) started = await start(order, built, longer, signal);
  const proven = { executed: started.executed, proof: await started.proof };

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
    records: built.records?.(transactionId),
    struckOut: await order.strikeOut(),
    limitMs: built.runsForeignCode ? SCRIPT_LIMIT_MS : undefined,
  };
  await commit(backend, submission, signal, () => order.stage("submitting"));
  return sent;
}
