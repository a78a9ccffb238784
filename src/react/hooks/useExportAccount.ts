import { exportAccount } from "../../core/backup/account-files";
import type { AccountRef } from "../../driver";
import { useAction, type ErrorState } from "../action";

/** The file holds the account's secret keys in the clear. */
export interface UseExportAccountResult extends ErrorState {
  exportAccount: (accountId: AccountRef) => Promise<Uint8Array>;
  isExporting: boolean;
}

/**
 * Writes one account's state and its keys, unencrypted, as a file.
 *
 * @example
 * const { exportAccount } = useExportAccount();
 * const file = await exportAccount(accountId);
 */
export function useExportAccount(): UseExportAccountResult {
  const [run, { isLoading, error, reset }] = useAction(exportAccount);
  return { exportAccount: run, isExporting: isLoading, error, reset };
}
