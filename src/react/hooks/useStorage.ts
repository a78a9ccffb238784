import { parseKeys, readWords } from "../../core/contracts/storage";
import { parseAccountId } from "../../core/runtime/ids";
import type { AccountRef } from "../../driver";
import type { WordInput, WordValue } from "../../values/words";
import { useRead, type QueryState } from "../query";

/** The hook stays idle while the account or the slot is missing. */
export interface UseStorageOptions {
  /** The account to read. Without one, the hook stays idle. */
  accountId: AccountRef | null | undefined;
  /** The slot's full name. Without one, the hook stays idle. */
  slot: string | undefined;
  /** Which entry to read, if the slot is a map. */
  key?: WordInput;
  /** Several entries of a map, in place of `key`. */
  keys?: readonly WordInput[];
}

export interface UseStorageResult extends QueryState {
  /** The word that was read. Null until then, and with `keys`. */
  value: WordValue | null;
  /** The words in the order of `keys`. Empty until they are read. */
  values: WordValue[];
}

const NONE: WordValue[] = [];

/**
 * Reads the raw word in a storage slot of any account, and keeps it up to date.
 *
 * A public account that the store lacks is imported, and follows the chain from then on.
 * {@link useReadContract} decodes a slot by its contract's definition.
 *
 * @category Contracts
 * @example
 * ```tsx
 * export function RawCount({ contractId }: { contractId: string | null }) {
 *   const { value } = useStorage({
 *     accountId: contractId,
 *     slot: "my_app::counter::count",
 *   });
 *   return <p>The word is {value?.join(", ")}</p>;
 * }
 * ```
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
