import { importNote } from "../../core/notes/files";
import type { FileInput } from "../../values/file-input";
import { useAction, type ErrorState } from "../action";

export interface UseImportNoteResult extends ErrorState {
  importNote: (noteBytes: FileInput) => Promise<string>;
  isImporting: boolean;
}

export function useImportNote(): UseImportNoteResult {
  const [run, { isLoading, error, reset }] = useAction(importNote);
  return { importNote: run, isImporting: isLoading, error, reset };
}
