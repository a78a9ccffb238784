import { exportStore, type ExportStoreOptions } from "../../core/backup/export-store";
import { useAction, type ErrorState } from "../action";

export interface UseExportStoreResult extends ErrorState {
  exportStore: (options?: ExportStoreOptions) => Promise<string>;
  isExporting: boolean;
}

export function useExportStore(): UseExportStoreResult {
  const [run, { isLoading, error, reset }] = useAction(exportStore);
  return { exportStore: run, isExporting: isLoading, error, reset };
}
