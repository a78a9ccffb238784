import { importNote, type NoteFileInput } from "../../core/notes/files";
import { useAction, type ErrorState } from "../action";

export interface UseImportNoteResult extends ErrorState {
  importNote: (noteBytes: NoteFileInput) => Promise<string>;
  isImporting: boolean;
}

export function useImportNote(): UseImportNoteResult {
  const [run, { isLoading, error, reset }] = useAction(importNote);
  return { importNote: run, isImporting: isLoading, error, reset };
}
