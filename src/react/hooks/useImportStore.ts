import { importStore, type ImportStoreOptions, type ImportStoreResult } from "../../core/backup/import-store";
import type { FileInput } from "../../values/file-input";
import { useAction, type ErrorState } from "../action";

/** The store that an import replaces is kept as a saved copy. */
export interface UseImportStoreResult extends ErrorState {
  importStore: (
    storeDump: FileInput,
    storeName?: string,
    options?: ImportStoreOptions,
  ) => Promise<ImportStoreResult>;
  isImporting: boolean;
}

/**
 * Restores a backup, after checking it in full and saving a copy of the store.
 *
 * @example
 * const { importStore } = useImportStore();
 * await importStore(backup, undefined, { password });
 */
export function useImportStore(): UseImportStoreResult {
  const [run, { isLoading, error, reset }] = useAction(importStore);
  return { importStore: run, isImporting: isLoading, error, reset };
}
