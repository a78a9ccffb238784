import type { Included } from "../../../driver";
import { WATCH_BLOCKS, type Facts } from "../../journal/settle";
import type { Job, JobOutcome } from "../jobs";

/** The Miden wallet keeps a prompt open for two minutes, and a transaction queued for thirty. */
const WALLET_QUEUE_MS = 32 * 60_000;

/** What the chain shows of a wallet's job. */
export interface JobFacts extends Pick<Facts, "height" | "graceBlocks"> {
  ageMs: number;
  /** Those of the notes that it consumes, as far as they are known. */
  nullifiers: string[];
  /** Whether any of those is spent, by whomever. */
  hasSpentNote: boolean;
  /** Whether one of the notes that it makes is on chain. */
  hasMadeNote: boolean;
  /** The account's transactions since the prompt that no other job stands for. */
  included: Included[];
}

export type JobStep =
  | { kind: "confirm"; transactionId: string; block: number }
  /** The wallet has executed it by now or never will, so its expiry is known. */
  | { kind: "startClock"; expiresAt: number }
  /** It is given up, and watched. */
  | { kind: "drop" }
  /** It can no longer commit. */
  | { kind: "discard"; cause?: JobOutcome["cause"] };

/** Null while the job is to stay as it is. Where the wallet has given no id, its transaction is known by its notes. */
export function decideJob(
  job: Pick<Job, "id" | "state" | "transactionId" | "since" | "expiresIn" | "expiresAt"> & {
    outputs: { id: string }[];
  },
  { height, graceBlocks, ageMs, nullifiers, hasSpentNote, hasMadeNote, included }: JobFacts,
): JobStep | null {
  const { state, transactionId, outputs, expiresIn, expiresAt } = job;
  const [found, rival] = included.filter((each) => {
    if (transactionId) return each.id === transactionId;
    if (outputs.length > 0) return outputs.some(({ id }) => each.noteIds.includes(id));
    return nullifiers.length > 0 && nullifiers.every((nullifier) => each.nullifiers.includes(nullifier));
  });
  if (found && found.block > height) return null;
  // Where the chain does not say which of two it is, the job's own id goes on standing for it.
  if (found) return { kind: "confirm", transactionId: rival ? job.id : found.id, block: found.block };
  if (hasMadeNote) return { kind: "confirm", transactionId: transactionId ?? job.id, block: height };
  if (hasSpentNote) return { kind: "discard", cause: "lostNote" };

  const isTraceable = !!transactionId || outputs.length + nullifiers.length > 0 || included.length === 0;
  const discard: JobStep = isTraceable ? { kind: "discard" } : { kind: "discard", cause: "untraceable" };
  const waited = height - job.since;
  if (expiresAt !== undefined) return height >= expiresAt ? discard : null;
  const isPastQueue = ageMs >= WALLET_QUEUE_MS && waited >= graceBlocks;
  if (state === "dropped") return waited >= WATCH_BLOCKS && isPastQueue ? discard : null;
  if (state !== "submitted" && state !== "failed" && !isPastQueue) return null;
  if (expiresIn !== undefined) return { kind: "startClock", expiresAt: height + expiresIn };
  return waited >= graceBlocks ? { kind: "drop" } : null;
}
