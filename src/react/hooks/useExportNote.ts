import { exportNote, type ExportNoteOptions } from "../../core/notes/files";
import type { NoteId } from "../../core/types";
import { useAction, type ErrorState } from "../action";

export interface UseExportNoteResult extends ErrorState {
  exportNote: (noteId: string | NoteId, options?: ExportNoteOptions) => Promise<Uint8Array>;
  isExporting: boolean;
}

export function useExportNote(): UseExportNoteResult {
  const [run, { isLoading, error, reset }] = useAction(exportNote);
  return { exportNote: run, isExporting: isLoading, error, reset };
}
