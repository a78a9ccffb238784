import { importStore, type ImportStoreOptions } from "../../core/backup/import-store";
import type { FileInput } from "../../values/file-input";
import { useAction, type ErrorState } from "../action";

export interface UseImportStoreResult extends ErrorState {
  importStore: (storeDump: FileInput, storeName: string, options?: ImportStoreOptions) => Promise<void>;
  isImporting: boolean;
}

export function useImportStore(): UseImportStoreResult {
  const [run, { isLoading, error, reset }] = useAction(importStore);
  return { importStore: run, isImporting: isLoading, error, reset };
}
