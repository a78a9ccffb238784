import { importAccount, type ImportAccountOptions } from "../../core/backup/account-files";
import type { Account } from "../../driver";
import { useAction, type ErrorState } from "../action";

/** An account that the store has already gains the file's keys. */
export interface UseImportAccountResult extends ErrorState {
  importAccount: (options: ImportAccountOptions) => Promise<Account>;
  /** The one imported last. */
  account: Account | null;
  isImporting: boolean;
}

/**
 * Adds an account from its file, its id or its seed.
 *
 * @example
 * const { importAccount } = useImportAccount();
 * await importAccount({ type: "file", file });
 */
export function useImportAccount(): UseImportAccountResult {
  const [run, { result, isLoading, error, reset }] = useAction(importAccount);
  return { importAccount: run, account: result, isImporting: isLoading, error, reset };
}
