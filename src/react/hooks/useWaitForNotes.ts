import { waitForConsumableNotes, type WaitForNotesOptions } from "../../core/notes/select";
import type { ConsumableNoteRecord } from "../../core/types";
import { useBound } from "../action";

export interface UseWaitForNotesResult {
  waitForConsumableNotes: (options: WaitForNotesOptions) => Promise<ConsumableNoteRecord[]>;
}

export function useWaitForNotes(): UseWaitForNotesResult {
  return { waitForConsumableNotes: useBound(waitForConsumableNotes) };
}
