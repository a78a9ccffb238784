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
 * @category Notes
 * @example
 * ```tsx
 * export function Receive({ accountId }: { accountId: string }) {
 *   const { waitForConsumableNotes } = useWaitForNotes();
 *   const { consume, stage } = useConsume();
 *   const receive = async () =>
 *     consume({ accountId, notes: await waitForConsumableNotes({ accountId }) });
 *   return <button onClick={receive}>Wait for a payment ({stage})</button>;
 * }
 * ```
 */
export function useWaitForNotes(): UseWaitForNotesResult {
  return { waitForConsumableNotes: useBound(waitForConsumableNotes) };
}
