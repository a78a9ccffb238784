import { useMemo } from "react";
import { readLabels, setAccountLabel } from "../../core/accounts/labels";
import { AccountMap } from "../../core/runtime/ids";
import type { AccountRef } from "../../driver";
import { useBound } from "../action";
import { useRead, type QueryState, type Read } from "../query";

export interface UseAccountLabelsResult extends QueryState {
  /** The labels by hex id, oldest first. `get` and `has` take any form of an id. */
  labels: Map<string, string>;
  /** Gives an account a label of up to 100 characters. Null or empty text removes it. */
  setLabel: (accountId: AccountRef, label: string | null) => Promise<void>;
}

const labelsRead: Read<[string, string][]> = {
  key: ["labels"],
  // A new account's label is written with it.
  topics: ["labels", "accounts"],
  read: readLabels,
};

/**
 * Reads and writes the names that the user or the app has given to accounts.
 *
 * Any account can have a label, someone else's too. Labels are shared by tabs and are in backups, so they
 * are the place for an account's role in your app. `createWallet`, `createFaucet` and `deploy` also take a
 * `label`.
 *
 * @category Accounts
 * @example
 * ```tsx
 * export function Name({ accountId }: { accountId: string }) {
 *   const { labels, setLabel } = useAccountLabels();
 *   return (
 *     <button onClick={() => setLabel(accountId, "Savings")}>
 *       {labels.get(accountId) ?? "Name it"}
 *     </button>
 *   );
 * }
 * ```
 */
export function useAccountLabels(): UseAccountLabelsResult {
  const { data, ...state } = useRead(() => labelsRead);
  return {
    labels: useMemo(() => new AccountMap(data), [data]),
    setLabel: useBound(setAccountLabel),
    ...state,
  };
}
