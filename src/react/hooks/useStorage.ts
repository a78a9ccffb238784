import type { AccountRef } from "../../core/accounts/read";
import { readStorage } from "../../core/contracts/storage";
import { parseAccountId } from "../../values/account-id";
import { parseWord, type WordInput, type WordValue } from "../../values/words";
import { useRead, type QueryState } from "../query";

/** The options of `useStorage`. */
export interface UseStorageOptions {
  accountId: AccountRef | null | undefined;
  slot: string | undefined;
  /** For a map slot. */
  key?: WordInput;
}

/** What `useStorage` returns. */
export interface UseStorageResult extends QueryState {
  value: WordValue | null;
}

/**
 * The word in an account's storage slot, kept up to date.
 *
 * @example
 * const { value } = useStorage({ accountId, slot: "demo::counter::count" });
 */
export function useStorage({ accountId, slot, key }: UseStorageOptions): UseStorageResult {
  const { data: value = null, ...state } = useRead((prefix) => {
    if (!accountId || !slot) return null;
    const id = parseAccountId(accountId, "accountId", prefix);
    return {
      key: ["storage", id, slot, key === undefined ? null : parseWord(key, "key").join()],
      topics: [`account:${id}`],
      read: ({ miden }) => readStorage(miden, { accountId: id, slot, key }),
    };
  });
  return { value, ...state };
}
