import { exportStore, type ExportStoreOptions } from "../../core/backup/export-store";
import { useAction, type ErrorState } from "../action";

/** An export needs neither the node nor a provider that is ready. */
export interface UseExportStoreResult extends ErrorState {
  /** Gives the backup. It needs neither the node nor a provider that is ready. */
  exportStore: (options?: ExportStoreOptions) => Promise<string>;
  /** Whether a call is running. */
  isExporting: boolean;
}

/**
 * Backs the whole store up as JSON text, which is encrypted if you give a password.
 *
 * See `docs/guides/backups.md`.
 *
 * @category Keys and backups
 * @example
 * ```tsx
 * type Props = { password: string; save: (backup: string) => Promise<void> };
 *
 * export function BackUp({ password, save }: Props) {
 *   const { exportStore, isExporting } = useExportStore();
 *   return (
 *     <button
 *       disabled={isExporting}
 *       onClick={() => exportStore({ password, save })}
 *     >
 *       Back up
 *     </button>
 *   );
 * }
 * ```
 */
export function useExportStore(): UseExportStoreResult {
  const [run, { isLoading, error, reset }] = useAction(exportStore);
  return { exportStore: run, isExporting: isLoading, error, reset };
}
