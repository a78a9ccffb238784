/** What the transactions under an idempotency key have come to. */
import { failure, inShort } from "../../values/errors";
import type { Backend } from "../runtime/backend";
import { jobOutcomes, jobs } from "../wallet/jobs";
import { attemptsIn, intents, type Intent } from "./intents";
import { journal, readJournal, recoverJournal } from "./journal";
import { standingOf } from "./standing";
import { isOpen, stateOf } from "./states";

/**
 * Of several attempts, the one whose fate comes first here counts.
 * - `paid`: it has committed, or the node has it.
 * - `open`: the chain is about to decide.
 * - `unknown`: it was given up, but may have committed or still may.
 * - `discarded`: it can never commit.
 */
const FATES = ["paid", "open", "unknown", "discarded"] as const;

export interface Attempt {
  intent: Intent;
  fate: (typeof FATES)[number];
}

/** Null if the wallet never sent it. */
async function fateOfJob({ store }: Backend, id: string): Promise<Attempt["fate"] | null> {
  const job = await jobs.get(store, id);
  if (job?.state === "dropped") return job.isDismissed ? "discarded" : "unknown";
  if (job) return stateOf(job) === "accepted" ? "paid" : "open";
  const outcome = await jobOutcomes.get(store, id);
  if (!outcome || outcome.cause === "untraceable") return "unknown";
  return outcome.status === "committed" ? "paid" : outcome.cause === "unsent" ? null : "discarded";
}

async function fateOf(backend: Backend, intent: Intent): Promise<Attempt["fate"] | null> {
  const { jobId, transactionId, lastStatus } = intent;
  if (jobId) return fateOfJob(backend, jobId);
  const entry = await journal.get(backend.store, transactionId);
  if (entry?.state === "applying") return "unknown";
  if (entry?.state === "dropped") return entry.expiresAt ? "open" : "unknown";
  const standing =
    (await standingOf(backend, transactionId)) ?? (lastStatus === "pending" ? undefined : lastStatus);
  if (standing === "committed" || standing === "pending") return "paid";
  return standing === "unconfirmed" ? "open" : (standing ?? "unknown");
}

async function readAttempt(backend: Backend, key: string): Promise<Attempt | null> {
  const attempts: Attempt[] = [];
  for (const intent of attemptsIn(await intents.get(backend.store, key))) {
    const fate = await fateOf(backend, intent);
    if (fate) attempts.push({ intent, fate });
  }
  return attempts.sort((a, b) => FATES.indexOf(a.fate) - FATES.indexOf(b.fate))[0] ?? null;
}

/** The attempt that a key stands for. Null if the key is free. */
export async function attemptUnder(backend: Backend, key: string): Promise<Attempt | null> {
  const attempt = await readAttempt(backend, key);
  if (attempt?.fate !== "unknown") return attempt;
  // That may be a write under way, or one that a closed tab left half done.
  return backend.lock("store", () => recoverJournal(backend).then(() => readAttempt(backend, key)));
}

/** The cause of an error that means: another device has used this call's key meanwhile. */
export const KEY_TAKEN = "key taken";

/** Refuses a transaction or a job that another device has got ahead of, with the same key or from the same state. */
export async function requireNoRival(
  backend: Backend,
  id: string,
  keys: string[],
  initialCommitment?: string,
): Promise<void> {
  const attempts = await Promise.all(keys.map((key) => intents.get(backend.store, key)));
  const others = attempts.flatMap(attemptsIn).filter(({ transactionId }) => transactionId !== id);
  const fates = await Promise.all(others.map((intent) => fateOf(backend, intent)));
  const isKeyTaken = fates.some((fate) => fate && fate !== "discarded");
  const isBehind = (await readJournal(backend)).some(
    (entry) => entry.fromElsewhere && isOpen(entry) && entry.initialCommitment === initialCommitment,
  );
  if (!isKeyTaken && !isBehind) return;
  throw inShort(
    "Another of your devices has just used this account. Try again.",
    failure(
      "TRANSACTION_REFUSED",
      "Another device got ahead of this transaction, so it was not sent. Try again.",
      isKeyTaken ? KEY_TAKEN : undefined,
    ),
  );
}
