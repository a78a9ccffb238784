import { parseKeys, readWords } from "../../core/contracts/storage";
import { parseAccountId } from "../../core/runtime/ids";
import type { AccountRef } from "../../driver";
import type { WordInput, WordValue } from "../../values/words";
import { useRead, type QueryState } from "../query";

/** The hook stays idle while the account or the slot is missing. */
export interface UseStorageOptions {
  accountId: AccountRef | null | undefined;
  slot: string | undefined;
  /** For a map slot. */
  key?: WordInput;
  /** For many entries of a map slot at once. */
  keys?: readonly WordInput[];
}

export interface UseStorageResult extends QueryState {
  /** Null with `keys`. */
  value: WordValue | null;
  /** In the order of `keys`. Empty until they are read. */
  values: WordValue[];
}

const NONE: WordValue[] = [];

/**
 * The word in an account's storage slot, kept up to date.
 *
 * @example
 * const { value } = useStorage({ accountId, slot: "demo::counter::count" });
 */
export function useStorage({ accountId, slot, key, keys }: UseStorageOptions): UseStorageResult {
  const { data = NONE, ...state } = useRead((prefix) => {
    if (!accountId || !slot) return null;
    const id = parseAccountId(accountId, "accountId", prefix);
    const wanted = parseKeys({ key, keys });
    return {
      key: ["storage", id, slot, wanted && wanted.join(";")],
      topics: [`account:${id}`],
      read: (backend) => readWords(backend, id, slot, wanted, keys ? "keys" : "key"),
    };
  });
  return { value: keys ? null : (data[0] ?? null), values: keys ? data : NONE, ...state };
}
