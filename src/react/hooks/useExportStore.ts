import { exportStore, type ExportStoreOptions } from "../../core/backup/export-store";
import { useAction, type ErrorState } from "../action";

/** What `useExportStore` returns. */
export interface UseExportStoreResult extends ErrorState {
  exportStore: (options?: ExportStoreOptions) => Promise<string>;
  isExporting: boolean;
}

/**
 * Backs the whole store up as JSON text, encrypted if given a password.
 *
 * @example
 * const { exportStore } = useExportStore();
 * const backup = await exportStore({ password });
 */
export function useExportStore(): UseExportStoreResult {
  const [run, { isLoading, error, reset }] = useAction(exportStore);
  return { exportStore: run, isExporting: isLoading, error, reset };
}
