import { protocol } from "../../drivers";
import { MidenError, type MidenErrorCode } from "../../values/errors";
import type { Backend } from "../runtime/backend";
import { findJob, jobOutcomes, type Job, type JobOutcome } from "./jobs";

export function undecided(transactionId: string, cause: unknown): MidenError {
  return new MidenError(
    "The wallet has the transaction, which may still commit. Do not send it again, except with the same idempotencyKey: useOutbox lists it until the chain decides.",
    { code: "SUBMISSION_UNKNOWN", cause, transactionId },
  );
}

function codeOf({ cause, failure: said = "" }: Pick<JobOutcome, "cause" | "failure">): MidenErrorCode {
  if (cause === "unsent")
    return protocol.says(said, "lowBalance") ? "INSUFFICIENT_BALANCE" : "EXECUTION_FAILED";
  return cause === "lostNote" ? "NOTE_ALREADY_CONSUMED" : "TRANSACTION_DISCARDED";
}

/** The error for a job that was given up, by either of its ids. Undefined for an id that no job has had. */
export async function jobError(backend: Backend, id: string): Promise<MidenError | undefined> {
  const job = await findJob(backend, id);
  const end: Partial<Job & JobOutcome> | undefined = job ?? (await jobOutcomes.get(backend.store, id));
  if (!end) return undefined;
  const isUnknown = job ? !job.isDismissed : end.cause === "untraceable";
  const message = isUnknown
    ? "The wallet's transaction was not seen on chain, but it may have paid or still may."
    : "The wallet's transaction did not reach the chain, so it paid nothing.";
  const reason = end.cause === "lostNote" ? "Another transaction spent its note first." : end.failure;
  return new MidenError(`${message} ${reason ?? ""}`.trim(), {
    code: codeOf(end),
    transactionId: end.transactionId ?? id,
    outcome: isUnknown ? "unknown" : "unpaid",
    transactionIds: [],
  });
}
