import { exportNote, type ExportNoteOptions } from "../../core/notes/files";
import type { NoteId } from "../../driver";
import { useAction, type ErrorState } from "../action";

/** Whoever has a private note's file can read the note. */
export interface UseExportNoteResult extends ErrorState {
  /** Gives the file. Whoever has it can read the note. */
  exportNote: (noteId: string | NoteId, options?: ExportNoteOptions) => Promise<Uint8Array>;
  /** Whether a call is running. */
  isExporting: boolean;
}

/**
 * Writes a note as a file, to hand over by link or QR code.
 *
 * See `docs/guides/backups.md`.
 *
 * @category Notes
 * @example
 * ```tsx
 * import { useState } from "react";
 *
 * export function Share({ noteId }: { noteId: string }) {
 *   const { exportNote } = useExportNote();
 *   const [file, setFile] = useState<Uint8Array>();
 *   if (file) return <p>Your note: {btoa(String.fromCharCode(...file))}</p>;
 *   return (
 *     <button
 *       onClick={async () => setFile(await exportNote(noteId, { compact: true }))}
 *     >
 *       Share
 *     </button>
 *   );
 * }
 * ```
 */
export function useExportNote(): UseExportNoteResult {
  const [run, { isLoading, error, reset }] = useAction(exportNote);
  return { exportNote: run, isExporting: isLoading, error, reset };
}
