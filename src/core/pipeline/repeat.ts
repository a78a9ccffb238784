/** A call with an idempotency key that may stand for a transaction already. */
import { abortable, ignore } from "../../values/async";
import { MidenError } from "../../values/errors";
import { saverOf } from "../accounts/saver";
import { attemptUnder, type Attempt } from "../journal/attempts";
import { intents, otherTerms } from "../journal/intents";
import { journal } from "../journal/journal";
import { awaitDecision, notPaid } from "../journal/standing";
import { awaitJob } from "../wallet/execution/tickets";
import type { Call } from "./call";
import type { Sent } from "./plan";
import type { Run } from "./run";

async function errorOf({ backend }: Run, { intent, fate }: Attempt): Promise<MidenError> {
  const { jobId, transactionId, wasRefused } = intent;
  if (jobId || fate === "discarded" || (await journal.get(backend.store, transactionId)))
    return notPaid(backend, jobId ?? transactionId, wasRefused);
  return new MidenError(
    `The key stands for transaction ${transactionId}, which was undecided when a restore left its account out.`,
    { code: "SUBMISSION_UNKNOWN", transactionId },
  );
}

/** Gives the earlier transaction, throws its error, or gives null if this call is to pay. The caller holds the key's lock. */
export async function repeat(call: Call, run: Run, key: string, signal: AbortSignal): Promise<Sent | null> {
  const { backend } = run;
  const saver = await saverOf(backend);
  // Another device may have used the key, and an abort leaves that unknown.
  if (saver && !(await intents.get(backend.store, key)))
    await abortable(saver.catchUp().catch(ignore), signal);
  for (let attempt; (attempt = await attemptUnder(backend, key));) {
    const { intent, fate } = attempt;
    const paysAgain = fate === "discarded" && run.retryIfDiscarded;
    if (!paysAgain || run.plan.isCustom) call.letPass();
    const isSame = await run.hasSameTerms(intent);
    call.isUndecided = isSame && fate !== "discarded";
    if (!isSame) throw otherTerms(intent);
    if (paysAgain) return null;
    if (fate === "discarded" || fate === "unknown") throw await errorOf(run, attempt);

    run.waitOn(null);
    run.stage("submitting");
    const transactionId = intent.jobId
      ? await awaitJob(backend, intent.jobId, signal)
      : (fate === "paid" || (await awaitDecision(backend, intent.transactionId))) && intent.transactionId;
    if (transactionId) return { ...intent, transactionId };
  }
  return null;
}
