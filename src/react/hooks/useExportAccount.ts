import { exportAccount } from "../../core/backup/account-files";
import type { AccountRef } from "../../driver";
import { useAction, type ErrorState } from "../action";

/** The file holds the account's secret keys in the clear. */
export interface UseExportAccountResult extends ErrorState {
  /** Gives the file, which holds the account's secret keys in the clear. */
  exportAccount: (accountId: AccountRef) => Promise<Uint8Array>;
  /** Whether a call is running. */
  isExporting: boolean;
}

/**
 * Writes one account's state and keys as a file, unencrypted.
 *
 * See `docs/guides/backups.md`.
 *
 * @category Keys and backups
 * @example
 * ```tsx
 * type Props = { accountId: string; save: (file: Uint8Array) => void };
 *
 * export function Export({ accountId, save }: Props) {
 *   const { exportAccount } = useExportAccount();
 *   return (
 *     <button onClick={async () => save(await exportAccount(accountId))}>
 *       Export
 *     </button>
 *   );
 * }
 * ```
 */
export function useExportAccount(): UseExportAccountResult {
  const [run, { isLoading, error, reset }] = useAction(exportAccount);
  return { exportAccount: run, isExporting: isLoading, error, reset };
}
