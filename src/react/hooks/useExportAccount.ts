import type { AccountRef } from "../../core/accounts/read";
import { exportAccount } from "../../core/accounts/transfer";
import { useAction, type ErrorState } from "../action";

export interface UseExportAccountResult extends ErrorState {
  exportAccount: (accountId: AccountRef) => Promise<Uint8Array>;
  isExporting: boolean;
}

export function useExportAccount(): UseExportAccountResult {
  const [run, { isLoading, error, reset }] = useAction(exportAccount);
  return { exportAccount: run, isExporting: isLoading, error, reset };
}
