/** What is known of the payment that `fund` was last asked for. */
import { attemptUnder } from "../journal/attempts";
import { intents } from "../journal/intents";
import { standingOf } from "../journal/standing";
import { endedUnsent } from "../pipeline/interrupted";
import type { Backend } from "../runtime/backend";

/**
 * - `unsent`: its call ended before anything was submitted.
 * - `discarded`: it was submitted, and can never commit.
 * - `open`: the chain is about to decide.
 * - `pending`, `committed`: the node or the chain has it.
 * - `unknown`: `fund` did not pass its key on to a transaction of this store, or that was given up without an expiry.
 */
export interface FundingPayment {
  status: "unsent" | "discarded" | "open" | "pending" | "committed" | "unknown";
  transactionId?: string;
}

export async function paymentUnder(backend: Backend, key: string | undefined): Promise<FundingPayment> {
  if (key === undefined) return { status: "unknown" };
  const attempt = await attemptUnder(backend, key);
  if (!attempt) {
    // A key that is free and has an intent is one whose transaction a wallet did not send.
    const isUnsent = (await endedUnsent(backend, key)) || !!(await intents.get(backend.store, key));
    return { status: isUnsent && !(await attemptUnder(backend, key)) ? "unsent" : "unknown" };
  }
  const { fate, intent } = attempt;
  if (fate !== "paid") return { status: fate };
  const { transactionId } = intent;
  return {
    status: (await standingOf(backend, transactionId)) === "pending" ? "pending" : "committed",
    transactionId,
  };
}

export function isUnpaid({ status }: FundingPayment): boolean {
  return status === "unsent" || status === "discarded";
}
