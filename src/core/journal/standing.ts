/** Waiting for the chain to decide a transaction that the node has not confirmed. */
import type { HexId } from "../../values/account-id";
import { ignore } from "../../values/async";
import { failure, inShort, messageOf, MidenError } from "../../values/errors";
import type { TransactionStatus } from "../../values/statuses";
import type { Backend } from "../runtime/backend";
import { until } from "../runtime/until";
import { jobError } from "../wallet/errors";
import { findJob, jobOutcomes } from "../wallet/jobs";
import { journal, readJournal, type JournalEntry } from "./journal";
import { stateOf, type OpenState } from "./states";

/** About ten seconds of a node that refuses connections. */
const MAX_FAILED_SYNCS = 5;
/** A chain that makes no block for this long decides nothing. */
const STALL_MS = 120_000;
const UNDECIDED_TIMEOUT_MS = 600_000;

/** The state of a transaction that the chain has yet to decide, by any of its ids. */
export async function openStateOf(backend: Backend, id: string): Promise<OpenState | undefined> {
  const open = (await journal.get(backend.store, id)) ?? (await findJob(backend, id));
  return open && stateOf(open);
}

/** Where a transaction stands. A sync may mark one as discarded, but that counts only once the journal agrees. */
export async function standingOf(
  backend: Backend,
  id: string,
): Promise<TransactionStatus | "unconfirmed" | undefined> {
  const { store, ledger } = backend;
  const state = await openStateOf(backend, id);
  const status = (await ledger.transaction(id))?.status;
  if (status === "committed") return status;
  if (state)
    return (
      { applying: "unconfirmed", sending: "unconfirmed", accepted: "pending", dropped: "discarded" } as const
    )[state];
  return status ?? (await jobOutcomes.get(store, id))?.status;
}

/** Whether a transaction that stands so has left nothing behind: it was discarded, or the store never had it. */
export function isVoid(standing: TransactionStatus | "unconfirmed" | undefined): boolean {
  return (standing ?? "discarded") === "discarded";
}

export function spentFirst(noteId: string, transactionId: string, cause?: unknown): MidenError {
  return new MidenError(`Another transaction spent note ${noteId} first, so this one did not happen.`, {
    code: "NOTE_ALREADY_CONSUMED",
    cause,
    transactionId,
  });
}

/** The error for a transaction that was rolled back. `refusal` is the node's, if it gave one. */
export async function notPaid(
  backend: Backend,
  transactionId: string,
  refusal?: unknown,
  inputNoteIds: string[] = [],
): Promise<MidenError> {
  const { store, ledger } = backend;
  const ofJob = await jobError(backend, transactionId);
  if (ofJob) return ofJob;
  const isWatched = !!(await journal.get(store, transactionId));
  for (const id of isWatched ? [] : inputNoteIds)
    if ((await ledger.noteStatus(id)) === "consumed") return spentFirst(id, transactionId, refusal);
  const what = refusal
    ? "The node refused the transaction"
    : `Transaction ${transactionId} did not reach the chain`;
  const upshot = isWatched
    ? ". It has not expired, so it is watched in case it commits late."
    : ", so it paid nothing.";
  return new MidenError(`${what}${upshot} ${messageOf(refusal)}`.trim(), {
    code: refusal ? "TRANSACTION_REFUSED" : "TRANSACTION_DISCARDED",
    cause: refusal,
    transactionId,
    outcome: isWatched ? "unknown" : "unpaid",
    transactionIds: [],
  });
}

/** Gives whether the node has the transaction or the chain does. It rejects with `SUBMISSION_UNKNOWN` if neither can be asked. */
export async function awaitDecision(backend: Backend, transactionId: string): Promise<boolean> {
  const { syncLoop } = backend.miden;
  let failuresBefore = syncLoop.failures;
  let progress = { height: -1, at: 0 };
  const check = async (): Promise<boolean | undefined> => {
    const standing = await standingOf(backend, transactionId);
    if (standing === "committed" || standing === "pending") return true;
    // One that was rolled back with the transaction before it is safe to give up only at its own expiry.
    if (standing !== "unconfirmed" && !(await journal.get(backend.store, transactionId))?.expiresAt)
      return false;
    const { syncHeight: height, error } = syncLoop.state.getState();
    failuresBefore = Math.min(failuresBefore, syncLoop.failures);
    if (syncLoop.failures >= failuresBefore + MAX_FAILED_SYNCS) throw error;
    if (height !== progress.height) progress = { height, at: performance.now() };
    if (performance.now() - progress.at > STALL_MS) throw failure("TIMEOUT", "The chain makes no blocks.");
    return undefined;
  };
  try {
    return await until(backend, check, { timeoutMs: Infinity, intervalMs: 500 }, () =>
      failure("TIMEOUT", "The chain has not decided."),
    );
  } catch (cause) {
    throw new MidenError(
      "The node did not confirm the transaction, which may still commit. Do not send it again, except with the same idempotencyKey: useOutbox lists it until the chain decides.",
      { code: "SUBMISSION_UNKNOWN", cause, transactionId },
    );
  }
}

/** A transaction whose reply was lost may or may not count, so the next one waits until the chain has decided. */
export async function awaitUndecided(
  backend: Backend,
  accountId: HexId,
  signal: AbortSignal,
  onWait: () => void = ignore,
  isInTheWay: (entry: JournalEntry) => boolean = ({ state }) => state === "sending",
): Promise<void> {
  const { syncLoop } = backend.miden;
  const failuresBefore = syncLoop.failures;
  const check = async (): Promise<true | undefined> => {
    const entries = await readJournal(backend);
    if (!entries.some((entry) => entry.accountId === accountId && isInTheWay(entry))) return true;
    const { error } = syncLoop.state.getState();
    if (error && syncLoop.failures > failuresBefore) throw error;
    return void onWait();
  };
  await until(backend, check, { timeoutMs: UNDECIDED_TIMEOUT_MS, intervalMs: 500, signal }, () =>
    inShort(
      "An earlier transaction is not confirmed yet. Try again later.",
      failure(
        "TIMEOUT",
        "An earlier transaction of this account is still undecided, so this one was not sent.",
      ),
    ),
  );
}

/** The same as apps know it. */
export async function statusOf(backend: Backend, id: string): Promise<TransactionStatus | null> {
  const standing = await standingOf(backend, id);
  return standing === "unconfirmed" ? "pending" : (standing ?? null);
}
