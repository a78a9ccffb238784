/** Decides the journal's entries from the chain's facts. Nothing here reads or writes. */
import type { Included } from "../../sdk/included";
import type { TransactionStatus } from "../../values/statuses";
import type { Job, JobOutcome } from "../signers/wallet-jobs";
import type { JournalEntry } from "./journal";

/** The part of a journal entry that deciding needs. */
export type Undecided = Pick<
  JournalEntry,
  "transactionId" | "state" | "initialCommitment" | "finalCommitment" | "since" | "expiresAt"
>;

/** What the node said of one transaction when it was asked. */
export interface Finding {
  /** The block that holds it, if any does. */
  block: number | null;
  /** Whether another transaction has spent one of its notes, or moved its account on from the state that it needs. */
  isSuperseded: boolean;
}

export interface Facts {
  /** The block that the store has just been synced to. */
  height: number;
  /** How many blocks a transaction without an expiry has to commit. */
  graceBlocks: number;
  /** False on the sandbox, where what is not in a block by now never will be. */
  hasMempool: boolean;
  /** By transaction id, what the sync has made of each. It discards one that has expired, or whose note was spent. */
  statuses: ReadonlyMap<string, TransactionStatus | undefined>;
  /** By transaction id. One that the node was not asked about, or did not answer for, is missing. */
  findings: ReadonlyMap<string, Finding>;
}

export type Step<Entry> =
  /** It has committed, and the store shows that. */
  | { kind: "confirm"; entry: Entry }
  /** It has committed in `block`, and the store must be told. */
  | { kind: "putBack"; entry: Entry; block: number }
  /** It is taken out of the store. Unless that is final, it is watched. */
  | { kind: "rollBack"; entry: Entry; isFinal: boolean }
  /** It was rolled back before, and can no longer commit. */
  | { kind: "forget"; entry: Entry }
  /** Its blocks of grace start now. */
  | { kind: "startClock"; entry: Entry };

/** How long a dropped transaction without an expiry is watched. No mempool holds one for this many blocks. */
export const WATCH_BLOCKS = 1000;

export function isOverdue(
  { expiresAt, since }: Undecided,
  { height, graceBlocks }: Pick<Facts, "height" | "graceBlocks">,
): boolean {
  return height >= (expiresAt ?? (since ?? height) + graceBlocks);
}

/**
 * `entries` is oldest first. Rollbacks come first and newest first, so that each finds the state that it left. No
 * transaction is given up on the sync's word or the height alone: the node must have said that no block holds it.
 */
export function decide<Entry extends Undecided>(entries: readonly Entry[], facts: Facts): Step<Entry>[] {
  const { height, hasMempool, statuses, findings } = facts;
  const rollbacks: Step<Entry>[] = [];
  const others: Step<Entry>[] = [];

  for (const entry of entries) {
    const isDropped = entry.state === "dropped";
    const status = statuses.get(entry.transactionId);
    const finding = findings.get(entry.transactionId);

    if (status === "committed" && !isDropped) {
      others.push({ kind: "confirm", entry });
    } else if (typeof finding?.block === "number") {
      // A block beyond the store's is left to the next sync.
      if (finding.block <= height) others.push({ kind: "putBack", entry, block: finding.block });
    } else if (finding) {
      const isFinal = !hasMempool || finding.isSuperseded || height >= (entry.expiresAt ?? Infinity);
      const isOrphan = rollbacks.some((step) => step.entry.finalCommitment === entry.initialCommitment);
      if (isDropped) {
        if (isFinal || height - (entry.since ?? 0) >= WATCH_BLOCKS) others.push({ kind: "forget", entry });
      } else if (isFinal || isOrphan || status !== "pending" || isOverdue(entry, facts)) {
        rollbacks.unshift({ kind: "rollBack", entry, isFinal });
      } else if (entry.since === null) {
        others.push({ kind: "startClock", entry });
      }
    }
  }
  return [...rollbacks, ...others];
}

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
