/** How far this store has come with its continuous backup. A restore leaves none of it, so that all is compared anew. */
import type { Footprint } from "../../driver";
import { collection } from "../../platform/records";

export interface Progress {
  /** The name under which this store writes. It takes a new one whenever it starts over. */
  writer: string;
  /** The last write that it has taken in, of all and of each writer. */
  seq: number;
  writers: Record<string, number>;
  /** By item, how each thing stood that was saved and can still change. */
  stamps: Record<string, string>;
  /** The segments that it has passed without being able to read them. */
  gaps: string[];
  /** When it last made sure that the storage has every segment. */
  auditedAt: number;
}

/** An item has changed since it was saved. */
export interface Mark {
  /** It differs with each change. */
  token: number;
  /** For a transaction, whose mark stays until it is saved as decided. */
  footprint?: Footprint;
  /** Whether it is saved as undecided. */
  isSavedOpen?: boolean;
}

const dropped = (): undefined => undefined;

/** One record, `"current"`. */
export const progressRecords = /* @__PURE__ */ collection<Progress>("recovery-progress", dropped);
/** By item. `platform/marks.ts` writes those of records, for the prefixes in the one record of `followed`. */
export const marks = /* @__PURE__ */ collection<Mark>("recovery-mark", dropped);
export const followed = /* @__PURE__ */ collection<string[]>("recovery-followed", dropped);
/** By item, the keys and secrets that came while the vault was locked, still encrypted. */
export const deferred = /* @__PURE__ */ collection<string>("recovery-deferred", dropped);

export function newMark(touched?: Footprint): Mark {
  return { token: Math.random(), footprint: touched && footprintOf(touched) };
}

/** Without what else a journal entry has. */
export function footprintOf({
  transactionId,
  accountId,
  finalCommitment,
  inputNoteIds,
  outputNoteIds,
  futureNoteIds,
}: Footprint): Footprint {
  return { transactionId, accountId, finalCommitment, inputNoteIds, outputNoteIds, futureNoteIds };
}
