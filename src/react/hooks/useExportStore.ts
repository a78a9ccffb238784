import { exportStore, type ExportStoreOptions } from "../../core/backup/export-store";
import { useAction, type ErrorState } from "../action";

/** An export needs neither the node nor a provider that is ready. */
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
