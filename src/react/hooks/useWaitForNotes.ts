import { waitForConsumableNotes, type WaitForNotesOptions } from "../../core/notes/select";
import type { ConsumableNoteRecord } from "../../core/types";
import { useBound } from "../action";

/** What `useWaitForNotes` returns. */
export interface UseWaitForNotesResult {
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
