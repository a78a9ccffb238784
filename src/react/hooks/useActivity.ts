import { useCallback, useMemo, useState } from "react";
import { readEarly } from "../../core/accounts/early";
import {
  assetIdsIn,
  describeEntries,
  getActivity,
  parseLimit,
  readActivityPage,
  type ActivityEntry,
  type ActivityPage,
} from "../../core/history/activity";
import { parseAccountId, tryAccountId } from "../../core/runtime/ids";
import type { AccountRef } from "../../driver";
import { useRuntime } from "../context";
import { useEarly } from "../early";
import { useRead, type QueryState } from "../query";
import { useAssetMap } from "../reads";

export interface UseActivityOptions {
  /** Whose history to show. Without one, the hook stays idle. */
  accountId: AccountRef | null | undefined;
  /**
   * The size of a page.
   * @defaultValue `20`
   */
  limit?: number;
}

/** The pages of an account's activity that have been loaded. */
export interface UseActivityResult extends QueryState {
  /** One entry for each transaction, newest first. */
  entries: ActivityEntry[];
  /** Whether there are older entries. */
  hasMore: boolean;
  /** Adds a page. The entries on screen stay while it loads. */
  loadMore: () => void;
}

/**
 * Gives an account's history as plain data: what came in, what went out, from or to whom, and how it stands.
 *
 * It lists the transactions that this store has made, and another device's only if both share a continuous backup.
 * Over the entries that are not `"discarded"`, `assetsIn` less `assetsOut` and `fee` is the balance. On a return visit,
 * what is stored shows before the SDK has loaded.
 *
 * @category Transactions
 * @example
 * ```tsx
 * export function History({ accountId }: { accountId: string | null }) {
 *   const { entries, hasMore, loadMore } = useActivity({ accountId });
 *   return (
 *     <>
 *       {entries.map(({ transactionId, kind, status }) => (
 *         <p key={transactionId}>
 *           {kind}: {status}
 *         </p>
 *       ))}
 *       {hasMore && <button onClick={loadMore}>More</button>}
 *     </>
 *   );
 * }
 * ```
 */
export function useActivity({ accountId, limit }: UseActivityOptions): UseActivityResult {
  const { scope } = useRuntime();
  const list = `${scope[1]}/${tryAccountId(accountId)}/${limit}`;
  const [grown, setGrown] = useState<{ list: string; pages: number; shown: ActivityPage }>();
  const { pages = 1, shown = undefined } = grown?.list === list ? grown : {};
  const { data, isLoading, ...state } = useRead((prefix) => {
    if (!accountId) return null;
    const options = {
      accountId: parseAccountId(accountId, "accountId", prefix),
      limit: pages * parseLimit(limit),
    };
    return {
      key: ["activity", options.accountId, options.limit],
      topics: ["transactions"],
      read: ({ miden }) => getActivity(miden, options),
    };
  });
  const early = useEarly(isLoading ? list : null, (miden) =>
    readEarly(
      miden,
      (store) => readActivityPage(store, tryAccountId(accountId)!, parseLimit(limit)),
      assetIdsIn,
    ),
  );
  // An index that is empty may not have been made yet.
  const stored = early?.entries.length ? early : undefined;
  const page = data ?? shown ?? stored;
  const metadata = useAssetMap();
  return {
    entries: useMemo(() => describeEntries(page?.entries ?? [], metadata), [page, metadata]),
    hasMore: !!page?.hasMore,
    loadMore: useCallback(
      () => void (data?.hasMore && setGrown({ list, pages: pages + 1, shown: data })),
      [data, list, pages],
    ),
    isLoading: isLoading && !stored,
    ...state,
  };
}
