import { exportNote, type ExportNoteOptions } from "../../core/notes/files";
import type { NoteId } from "../../driver";
import { useAction, type ErrorState } from "../action";

/** Whoever has a private note's file can read the note. */
export interface UseExportNoteResult extends ErrorState {
  exportNote: (noteId: string | NoteId, options?: ExportNoteOptions) => Promise<Uint8Array>;
  isExporting: boolean;
}

/**
 * Writes a note as a file, to hand over by link or QR code.
 *
 * @example
 * const { exportNote } = useExportNote();
 * const file = await exportNote(noteId, { compact: true });
 */
export function useExportNote(): UseExportNoteResult {
  const [run, { isLoading, error, reset }] = useAction(exportNote);
  return { exportNote: run, isExporting: isLoading, error, reset };
}
