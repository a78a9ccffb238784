/** Decides the journal's entries from the chain's facts. Nothing here reads or writes. */
import type { TransactionStatus } from "../../values/statuses";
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

  graceBlocks: number;
  /** Without one, what is not in a block by now never will be. */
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
