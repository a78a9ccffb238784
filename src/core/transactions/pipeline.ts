import type { HexId } from "../../values/account-id";
import { ignore, withSignals } from "../../values/async";
import { failure, hasCode } from "../../values/errors";
import { requireKeyAtHand } from "../accounts/read";
import type { Backend } from "../runtime/backend";
import { until } from "../runtime/until";
import { runsInWallet, walletAccountOf } from "../signers/wallet-account";
import { intents } from "./intents";
import { recoverJournal } from "./journal";
import { Lines } from "./lines";
import { sendLocally } from "./local-run";

import { deliverFresh, type NoteDelivery, type RelayPolicy } from "./outbox";
import type { Plan, TransactionOptions, TransactionResult } from "./plan";
import { Run, type Send, type Sent } from "./run";
import { standingOf } from "./verdict";
import { sendThroughWallet } from "./wallet-run";

/** The transactions that give way, by account. */
class Yielders {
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
): Promise<NoteDelivery[]> {
  if (backend.store.isSandbox) await backend.miden.sync().catch(ignore);
  if (
    typeof relay === "object" &&
    "afterCommitTo" in relay &&
    noteIds.length > 0 &&
    backend.store.transport
  ) {
    const isDecided = async (): Promise<true | undefined> =>
      (await standingOf(backend, transactionId)) !== "pending" || undefined;
    await until(backend, isDecided, { timeoutMs: COMMIT_WAIT_MS }, () =>
      failure("TIMEOUT", "Not committed yet."),
    ).catch(ignore);
  }
  return deliverFresh(backend, noteIds);
}

/** An account that a wallet may execute for has a turn around its own, in which it is decided who does. */
function inTurn(run: Run, signal: AbortSignal, work: (send: Send) => Promise<void>): Promise<void> {
  const { backend, accountId } = run;
  const locally = (): Promise<void> => inTurnOf(backend, accountId, signal, () => work(sendLocally));
  if (accountId !== walletAccountOf(backend)) return locally();
  const either = async (): Promise<void> =>
    (await runsInWallet(backend, accountId)) ? work(sendThroughWallet) : locally();
  return backend.lock(`wallet:${accountId}`, either, { signal });
}

/** Sends the transaction, unless its key stands for one already. */
function sendOnce(run: Run, signal: AbortSignal): Promise<Sent> {
  const { backend, key } = run;
  const send = (): Promise<Sent> => {
    // The call takes its place in line at once, and leaves it again if the vault is locked.
    const refusal = new AbortController();
    requireKeyAtHand(backend, run.accountId).catch(
      (error: unknown) => hasCode(error, "VAULT_LOCKED") && refusal.abort(error),
    );
    return withSignals([signal, refusal.signal], (either) =>
      backend.part(Lines).send(run, either, (waiting, work) => inTurn(run, waiting, work)),
    );
  };
  if (key === undefined) return send();
  const sendOrRepeat = async (): Promise<Sent> => {
    // A closed tab may have left the key with a transaction that it never sent.
    const intent = await backend.lock("store", () =>
      recoverJournal(backend).then(() => intents.get(backend.store, key)),
    );
    return intent ? run.repeat(intent, signal) : send();
  };
  return backend.lock(`key:${key}`, sendOrRepeat, { signal });
}

/** The one pipeline: turn, sync, build, execute, guard, sign, prove, journal, apply, submit, deliver. */
export async function runPlan(
  backend: Backend,
  accountId: HexId,
  options: TransactionOptions,
  plan: Plan,
): Promise<TransactionResult> {
  const run = new Run(backend, accountId, options, plan);
  const { running } = backend.part(Yielders);
  const yielder = plan.givesWay ? new AbortController() : undefined;
  if (yielder) running.set(accountId, yielder);
  else running.get(accountId)?.abort();

  run.stage("executing");
  run.waitOn("queue");
  try {
    const { transactionId, outputNoteIds, privateNoteIds, fee } = await withSignals(
      [options.signal, backend.signal, yielder?.signal],
      (signal) => sendOnce(run, signal),
    );
    const privateNotes = await followUp(backend, transactionId, privateNoteIds, plan.relay);
    run.stage("complete");
    return {
      transactionId,
      txId: transactionId,
      outputNoteIds,
      privateNotes,
      // A wallet does not say what it paid.
      fee: fee ?? (backend.store.feeRate.base === 0n ? 0n : undefined),
      feeAssetId: backend.store.feeRate.assetId,
    };
  } catch (error) {
    run.waitOn(null);
    run.stage("idle");
    throw error;
  }
}
