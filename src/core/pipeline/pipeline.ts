import type { HexId } from "../../values/account-id";
import { parseFlag } from "../../values/arguments";
import { ignore, withSignals } from "../../values/async";
import { failure, hasCode, type MidenError } from "../../values/errors";
import { requireVaultOpen } from "../accounts/read";
import { KEY_TAKEN } from "../journal/attempts";
import { deliverFresh, namedIn, type NoteDelivery, type RelayPolicy } from "../journal/outbox";
import { standingOf } from "../journal/standing";
import type { Backend } from "../runtime/backend";
import { until } from "../runtime/until";
import { runsInWallet, walletAccountOf } from "../wallet/account";
import { sendThroughWallet } from "../wallet/execution/run";
import type { Call } from "./call";
import { whileOnRecord } from "./interrupted";
import { sendLocally } from "./local-run";
import type { Plan, Sent, TransactionOptions, TransactionResult } from "./plan";
import { AccountQueues } from "./queue";
import { repeat } from "./repeat";
import { Run, type Send } from "./run";

export { warmUpProver } from "./provers";
export { followStatus } from "./status";

/** By account, the one that is dropped when this tab has another transaction for it. */
class BackgroundTransactions {
  readonly running = new Map<HexId, AbortController>();
}

const COMMIT_WAIT_MS = 30_000;

/** Runs `work` in the account's turn: first come, first served, across tabs, and while nothing replaces the store. */
export function inTurnOf<T>(
  backend: Backend,
  accountId: HexId,
  signal: AbortSignal,
  work: () => Promise<T>,
): Promise<T> {
  return backend.lock(
    `account:${accountId}`,
    () => backend.lock("transactions", work, { mode: "shared", signal }),
    { signal },
  );
}

/** What follows submission. None of it can fail the transaction, since that would invite a second payment. */
async function followUp(
  backend: Backend,
  transactionId: string,
  noteIds: string[],
  relay: RelayPolicy,
  isHandoverAsked: boolean,
): Promise<NoteDelivery[]> {
  if (!backend.chain.facts.hasMempool) await backend.miden.sync().catch(ignore);
  if (namedIn(relay) && noteIds.length > 0 && backend.chain.transport) {
    const isDecided = async (): Promise<true | undefined> =>
      (await standingOf(backend, transactionId)) !== "pending" || undefined;
    await until(backend, isDecided, { timeoutMs: COMMIT_WAIT_MS }, () =>
      failure("TIMEOUT", "Not committed yet."),
    ).catch(ignore);
  }
  return deliverFresh(backend, noteIds, isHandoverAsked);
}

/** For a wallet's account, a second lock is held around the turn, while it is decided who executes. */
function inTurn(run: Run, signal: AbortSignal, work: (send: Send) => Promise<void>): Promise<void> {
  const { backend, accountId } = run;
  const locally = (): Promise<void> => inTurnOf(backend, accountId, signal, () => work(sendLocally));
  if (accountId !== walletAccountOf(backend)) return locally();
  const either = async (): Promise<void> =>
    (await runsInWallet(backend, accountId)) ? work(sendThroughWallet) : locally();
  return backend.lock(`wallet:${accountId}`, either, { signal });
}

/** The call takes its place in the queue at once, and leaves it again if the vault is locked. */
function sendInTurn(call: Call, run: Run, signal: AbortSignal): Promise<Sent> {
  const { backend, accountId } = run;
  call.isUndecided = false;
  const refusal = new AbortController();
  requireVaultOpen(backend, accountId).catch(
    (error: unknown) => hasCode(error, "VAULT_LOCKED") && refusal.abort(error),
  );
  const sending = whileOnRecord(call, accountId, run.plan, (clearCall) => {
    run.clearCall = clearCall;
    return withSignals([signal, refusal.signal], (either) =>
      backend.part(AccountQueues).send(run, either, (waiting, work) => inTurn(run, waiting, work)),
    );
  });
  call.letPass();
  return sending;
}

/** Sends the transaction, unless its key stands for one already. */
async function sendOnce(call: Call, run: Run, signal: AbortSignal): Promise<Sent> {
  const { backend, key } = run;
  await call.earlier;
  if (key === undefined) return sendInTurn(call, run, signal);
  call.isUndecided = true;
  const sendOrRepeat = async (): Promise<Sent> =>
    (await repeat(call, run, key, signal)) ??
    sendInTurn(call, run, signal).catch((error: MidenError) =>
      error.cause === KEY_TAKEN ? sendOrRepeat() : Promise.reject(error),
    );
  // An abort ends only the wait for another call with the key. A free key is still looked up, so that the error can say what was paid.
  const waiting = new AbortController();
  const onBusy = (): void => {
    call.letPass();
    if (signal.aborted) waiting.abort(signal.reason);
    else signal.addEventListener("abort", () => waiting.abort(signal.reason));
  };
  return backend.lock(`key:${key}`, sendOrRepeat, { signal: waiting.signal, onBusy });
}

/** The one pipeline: turn, sync, build, execute, guard, sign, prove, journal, apply, save, submit, deliver. */
export async function runPlan(
  call: Call,
  accountId: HexId,
  options: TransactionOptions,
  plan: Plan,
): Promise<TransactionResult> {
  const { backend } = call;
  const run = new Run(backend, accountId, options, plan);
  const isHandoverAsked = parseFlag(options.handover, "handover");
  const { running } = backend.part(BackgroundTransactions);
  const background = plan.isBackground ? new AbortController() : undefined;
  if (background) running.set(accountId, background);
  else running.get(accountId)?.abort();

  run.stage("executing");
  run.waitOn("queue");
  try {
    const { transactionId, outputNoteIds, privateNoteIds, fee } = await withSignals(
      [options.signal, backend.signal, background?.signal],
      (signal) => sendOnce(call, run, signal),
    );
    call.isUndecided = false;
    call.transactionIds.push(transactionId);
    const privateNotes = await followUp(backend, transactionId, privateNoteIds, plan.relay, isHandoverAsked);
    run.stage("complete");
    return {
      transactionId,
      txId: transactionId,
      outputNoteIds,
      privateNotes,
      // A wallet does not say what it paid.
      fee: fee ?? (backend.chain.facts.fee.least === 0n ? 0n : undefined),
      feeAssetId: backend.chain.facts.fee.assetId,
    };
  } catch (error) {
    run.waitOn(null);
    run.stage("idle");
    throw error;
  }
}
