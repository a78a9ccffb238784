import type { AccountState } from "../../sdk/accounts";
import type { Executed, PrivateNote } from "../../sdk/executed";
import type { HexId } from "../../values/account-id";
import { abortable, ignore, withSignals } from "../../values/async";
import { failure } from "../../values/errors";
import { AccountCache } from "../accounts/read";
import type { Backend } from "../runtime/backend";
import { notify } from "../runtime/events";
import { until } from "../runtime/until";
import { connectedSigner, keyHolder } from "../signers/signer";
import { commit } from "./commit";
import { execute } from "./execute";
import { Guard, parseMaxOut, type AssetLimit, type Terms } from "./guard";
import { readJournal } from "./journal";
import { deliverFresh, planDeliveries, type NoteDelivery, type RelayPolicy } from "./outbox";
import { prove } from "./provers";

/** `"complete"` means submitted, not committed. */
export type TransactionStage = "idle" | "executing" | "proving" | "submitting" | "complete";
/** What a transaction is waiting for, if anything. */
export type WaitingOn = "queue" | "sync" | "signer" | null;

/** The options that every transaction takes. */
export interface TransactionOptions {
  /** Builds on the state of the last sync, instead of syncing first. */
  skipSync?: boolean;
  /** Honoured until submission. */
  signal?: AbortSignal;
  /** The most that may leave the account, fees aside. An asset that is not listed may not leave at all. */
  maxOut?: AssetLimit[];
  onStage?: (stage: TransactionStage) => void;
  onWaiting?: (waitingOn: WaitingOn) => void;
}

/** A transaction that has been submitted. */
export interface TransactionResult {
  transactionId: string;
  /** The same as `transactionId`. */
  txId: string;
  outputNoteIds: string[];
  /** Where each private note stands. One that is not `"delivered"` is in the outbox. */
  privateNotes: NoteDelivery[];
}

/** A serialized request, and what it may do. */
export interface Built extends Terms {
  request: Uint8Array;
}

export interface Plan {
  /** The option that names the account, for errors. */
  field: string;
  /** Runs in the account's turn and after the sync, so it sees the state that the transaction will build on. */
  build(state: AccountState): Built | Promise<Built>;
  relay: RelayPolicy;
  /** A serialized prover to use instead of the configured one. */
  prover?: string;
  /** Whether it is dropped, with `ABORTED`, when this tab has another transaction for the account. */
  givesWay?: boolean;
}

/** The transactions that give way, by account. */
class Yielders {
  readonly running = new Map<HexId, AbortController>();
}

const COMMIT_WAIT_MS = 30_000;

/** A transaction whose reply was lost may or may not count, so the next one waits until the chain has decided. */
export async function awaitUndecided(
  backend: Backend,
  accountId: HexId,
  signal: AbortSignal,
  onWait: () => void = ignore,
): Promise<void> {
  const { syncLoop } = backend.miden;
  const failuresBefore = syncLoop.failures;
  const check = async (): Promise<true | undefined> => {
    const entries = await readJournal(backend);
    if (!entries.some((entry) => entry.accountId === accountId && entry.state === "sending")) return true;
    const { error } = syncLoop.state.getState();
    if (error && syncLoop.failures > failuresBefore) throw error;
    return void onWait();
  };
  await until(backend, check, { timeoutMs: 180_000, intervalMs: 500, signal }, () =>
    failure(
      "TIMEOUT",
      "An earlier transaction of this account is still undecided, so this one was not sent.",
    ),
  );
}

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
  notes: PrivateNote[],
  relay: RelayPolicy,
): Promise<NoteDelivery[]> {
  if (backend.store.isSandbox) await backend.miden.sync().catch(ignore);
  if (typeof relay === "object" && notes.length > 0 && backend.store.transport) {
    const isDecided = async (): Promise<true | undefined> =>
      (await backend.store.transactionStatus(transactionId)) !== "pending" || undefined;
    await until(backend, isDecided, { timeoutMs: COMMIT_WAIT_MS }, () =>
      failure("TIMEOUT", "Not committed yet."),
    ).catch(ignore);
  }
  return deliverFresh(backend, notes);
}

/** The one pipeline: queue, sync, build, execute, guard, sign, prove, journal, apply, submit, deliver. */
export async function transact(
  backend: Backend,
  accountId: HexId,
  { skipSync, signal: callerSignal, maxOut, onStage, onWaiting }: TransactionOptions,
  plan: Plan,
): Promise<TransactionResult> {
  const limit = parseMaxOut(backend, maxOut);
  const stage = (next: TransactionStage): void => notify(onStage, next);
  const waitOn = (next: WaitingOn): void => notify(onWaiting, next);

  const inTurn = async (signal: AbortSignal): Promise<Executed> => {
    // The worker syncs while this thread loads the account. A fault in the account is reported first.
    const synced = skipSync ? null : backend.miden.syncLoop.sync();
    synced?.catch(ignore);
    const account = await backend.part(AccountCache).require(accountId, plan.field);
    if ((await keyHolder(backend, account)) === "signer") connectedSigner(backend);
    backend.store.provers.warmUp();
    if (synced) {
      waitOn("sync");
      await abortable(synced, signal);
    }
    await awaitUndecided(backend, accountId, signal, () => waitOn("sync"));
    waitOn(null);
    const state = await backend.part(AccountCache).require(accountId, plan.field);
    const { request, ...terms } = await abortable(Promise.resolve(plan.build(state)), signal);
    const executed = await execute(
      backend,
      accountId,
      request,
      new Guard(terms, limit),
      signal,
      (isWaiting) => waitOn(isWaiting ? "signer" : null),
    );
    stage("proving");
    const proof = await prove(backend, executed.result, signal, plan.prover);
    const notes = await planDeliveries(backend, executed, plan.relay);
    await commit(backend, executed, proof, notes, signal, () => stage("submitting"));
    return executed;
  };

  const { running } = backend.part(Yielders);
  const yielder = plan.givesWay ? new AbortController() : undefined;
  if (yielder) running.set(accountId, yielder);
  else running.get(accountId)?.abort();

  stage("executing");
  waitOn("queue");
  try {
    const { footprint, privateNotes } = await withSignals(
      [callerSignal, backend.signal, yielder?.signal],
      (signal) => inTurnOf(backend, accountId, signal, () => inTurn(signal)),
    );
    const { transactionId, outputNoteIds } = footprint;
    const delivered = await followUp(backend, transactionId, privateNotes, plan.relay);
    stage("complete");
    return { transactionId, txId: transactionId, outputNoteIds, privateNotes: delivered };
  } catch (error) {
    waitOn(null);
    stage("idle");
    throw error;
  }
}
