import { importStore, type ImportStoreOptions, type ImportStoreResult } from "../../core/backup/import-store";
import type { FileInput } from "../../values/file-input";
import { useAction, type ErrorState } from "../action";

/** The store that an import replaces is kept as a saved copy. */
export interface UseImportStoreResult extends ErrorState {
  /**
   * Takes the backup as text, bytes or a `File`. With `storeName`, it first checks that this is the store's
   * name.
   */
  importStore: (
    storeDump: FileInput,
    storeName?: string,
    options?: ImportStoreOptions,
  ) => Promise<ImportStoreResult>;
  /** Whether a call is running. */
  isImporting: boolean;
}

/**
 * Restores a backup, after checking it in full and saving a copy of the store.
 *
 * See `docs/guides/backups.md`.
 *
 * @category Keys and backups
 * @example
 * ```tsx
 * import { useState } from "react";
 *
 * export function Restore({ file, password }: { file: File; password: string }) {
 *   const { importStore, error } = useImportStore();
 *   const [isDone, setIsDone] = useState(false);
 *   const restore = () =>
 *     importStore(file, undefined, { password }).then(() => setIsDone(true));
 *   return (
 *     <button onClick={restore}>
 *       {error?.shortMessage ?? (isDone ? "Restored" : "Restore")}
 *     </button>
 *   );
 * }
 * ```
 */
export function useImportStore(): UseImportStoreResult {
  const [run, { isLoading, error, reset }] = useAction(importStore);
  return { importStore: run, isImporting: isLoading, error, reset };
}
