import { backoff } from "../../values/async";
import { ANYTHING, findBreach, type Effects } from "../../values/effects";

/** What is concluded from running a note's script alone against one account. */
export interface TrialResult {
  /** The account's state in the last run. */
  commitment: string;
  /** Whether the last run succeeded. */
  passes: boolean;
  /** What the last run that succeeded did. It is all that consuming the note is allowed to do. */
  effects: Effects | null;
  /** Failed runs in a row. */
  failures: number;
  isEndless: boolean;
  /** The block at which it is run again. */
  dueAt: number;
}

export interface Run {
  commitment: string;
  height: number;
  outcome: Effects | "failed" | "endless";
  /** Whether the app asked for the note. */
  isAsked: boolean;
}

const MAX_BLOCKS_BETWEEN_RUNS = 128;
const BLOCKS_AFTER_ENDLESS = 10_000;

/**
 * A script may look at the height, so a failed one is run again after 1, 2, 4 and up to 128 blocks. A stranger's note
 * fails if it does more than it did before: it may already be on screen as free, and about to be consumed.
 */
export function judge(
  previous: TrialResult | undefined,
  { commitment, height, outcome, isAsked }: Run,
): TrialResult {
  const ceiling = (!isAsked && previous?.effects) || ANYTHING;
  if (typeof outcome === "object" && !findBreach(outcome, ceiling)) {
    return {
      commitment,
      passes: true,
      effects: outcome,
      failures: 0,
      isEndless: false,
      dueAt: height + MAX_BLOCKS_BETWEEN_RUNS,
    };
  }
  const failures = previous?.failures ?? 0;
  const isEndless = outcome === "endless";
  const wait = isEndless
    ? BLOCKS_AFTER_ENDLESS * 2 ** failures
    : backoff(1, failures, MAX_BLOCKS_BETWEEN_RUNS);
  return {
    commitment,
    passes: false,
    effects: previous?.effects ?? null,
    failures: failures + 1,
    isEndless,
    dueAt: height + wait,
  };
}

export function isStale(result: TrialResult, commitment: string | undefined, height: number): boolean {
  return height >= result.dueAt || (!result.isEndless && result.commitment !== commitment);
}
