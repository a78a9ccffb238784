import { importAccount, type ImportAccountOptions } from "../../core/backup/account-files";
import type { Account } from "../../driver";
import { useAction, type ErrorState } from "../action";

/** An account that the store has already gains the file's keys. */
export interface UseImportAccountResult extends ErrorState {
  /** Adds the account. One that the store has already gains the file's keys. */
  importAccount: (options: ImportAccountOptions) => Promise<Account>;
  /** The account that was imported last, or null. */
  account: Account | null;
  /** Whether a call is running. */
  isImporting: boolean;
}

/**
 * Adds an account to the store from its file, its id or its seed.
 *
 * The notes that an account was sent before its file or seed was imported arrive by themselves. See
 * `docs/guides/backups.md`.
 *
 * @category Keys and backups
 * @example
 * ```tsx
 * export function Import({ file }: { file: File }) {
 *   const { importAccount, account } = useImportAccount();
 *   if (account) return <p>Added {toBech32AccountId(account)}</p>;
 *   return (
 *     <button onClick={() => importAccount({ type: "file", file })}>
 *       Import
 *     </button>
 *   );
 * }
 * ```
 */
export function useImportAccount(): UseImportAccountResult {
  const [run, { result, isLoading, error, reset }] = useAction(importAccount);
  return { importAccount: run, account: result, isImporting: isLoading, error, reset };
}
