import { useMemo } from "react";
import { readLabels, setAccountLabel } from "../../core/accounts/labels";
import { AccountMap } from "../../core/runtime/ids";
import type { AccountRef } from "../../driver";
import { useBound } from "../action";
import { useRead, type QueryState, type Read } from "../query";

export interface UseAccountLabelsResult extends QueryState {
  /** By hex id, oldest first. `get` and `has` take any form of an id. */
  labels: Map<string, string>;
  /** Null or empty text removes the label. */
  setLabel: (accountId: AccountRef, label: string | null) => Promise<void>;
}

const labelsRead: Read<[string, string][]> = {
  key: ["labels"],
  // A new account's label is written with it.
  topics: ["labels", "accounts"],
  read: readLabels,
};

/**
 * The names that the user or the app has given to accounts. They are shared by tabs, and are in backups.
 *
 * @example
 * const { labels, setLabel } = useAccountLabels();
 * await setLabel(accountId, "Savings");
 */
export function useAccountLabels(): UseAccountLabelsResult {
  const { data, ...state } = useRead(() => labelsRead);
  return {
    labels: useMemo(() => new AccountMap(data), [data]),
    setLabel: useBound(setAccountLabel),
    ...state,
  };
}
