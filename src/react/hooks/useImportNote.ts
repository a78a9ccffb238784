import { importNote } from "../../core/notes/files";
import type { FileInput } from "../../values/file-input";
import { useAction, type ErrorState } from "../action";

/** An import gives the note's id. Repeating it changes nothing. */
export interface UseImportNoteResult extends ErrorState {
  importNote: (noteBytes: FileInput) => Promise<string>;
  isImporting: boolean;
}

/**
 * Adds a note that was handed over as a file.
 *
 * @example
 * const { importNote } = useImportNote();
 * const noteId = await importNote(file);
 */
export function useImportNote(): UseImportNoteResult {
  const [run, { isLoading, error, reset }] = useAction(importNote);
  return { importNote: run, isImporting: isLoading, error, reset };
}
