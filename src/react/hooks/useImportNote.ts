import { importNote } from "../../core/notes/files";
import type { FileInput } from "../../values/file-input";
import { useAction, type ErrorState } from "../action";

/** An import gives the note's id. Repeating it changes nothing. */
export interface UseImportNoteResult extends ErrorState {
  /** Takes the file as bytes, text or a `File`, and gives the note's id. Repeating it changes nothing. */
  importNote: (noteBytes: FileInput) => Promise<string>;
  /** Whether a call is running. */
  isImporting: boolean;
}

/**
 * Adds a note that was handed over as a file.
 *
 * See `docs/guides/backups.md`.
 *
 * @category Notes
 * @example
 * ```tsx
 * import { useState } from "react";
 *
 * export function Paste({ pasted }: { pasted: string }) {
 *   const { importNote, error } = useImportNote();
 *   const [noteId, setNoteId] = useState<string>();
 *   if (noteId) return <p>Added {noteId}</p>;
 *   return (
 *     <button onClick={async () => setNoteId(await importNote(pasted))}>
 *       {error?.shortMessage ?? "Add"}
 *     </button>
 *   );
 * }
 * ```
 */
export function useImportNote(): UseImportNoteResult {
  const [run, { isLoading, error, reset }] = useAction(importNote);
  return { importNote: run, isImporting: isLoading, error, reset };
}
