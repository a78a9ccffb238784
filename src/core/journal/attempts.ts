/** What the transactions under an idempotency key have come to. */
import type { Backend } from "../runtime/backend";
import { jobOutcomes, jobs } from "../wallet/jobs";
import { attemptsIn, intents, type Intent } from "./intents";
import { journal, recoverJournal } from "./journal";
import { standingOf } from "./standing";
import { stateOf } from "./states";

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
