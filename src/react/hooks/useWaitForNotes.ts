import { waitForConsumableNotes, type WaitForNotesOptions } from "../../core/notes/select";
import type { ConsumableNoteRecord } from "../../driver";
import { useBound } from "../action";

export interface UseWaitForNotesResult {
  /** Keeps syncing until there are `minCount`, or rejects with `TIMEOUT`. */
  waitForConsumableNotes: (options: WaitForNotesOptions) => Promise<ConsumableNoteRecord[]>;
}

/**
 * Waits until an account has notes that it can consume.
 *
 * @example
 * const { waitForConsumableNotes } = useWaitForNotes();
 * const notes = await waitForConsumableNotes({ accountId });
 */
export function useWaitForNotes(): UseWaitForNotesResult {
  return { waitForConsumableNotes: useBound(waitForConsumableNotes) };
}
