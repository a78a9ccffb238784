import { useMemo } from "react";
import {
  parseOrderId,
  readOwnOrders,
  toLineage,
  type OwnOrder,
  type PswapLineage,
} from "../../core/orders/lineages";
import { parseAccountId } from "../../core/runtime/ids";
import type { AccountRef } from "../../driver";
import { useRead, type QueryState } from "../query";
import { useAssetMap } from "../reads";

export interface UsePswapLineagesResult extends QueryState {
  /** Newest first. */
  lineages: PswapLineage[];
}

export interface UsePswapLineageResult extends QueryState {
  /** Null unless an account of this store has made the order. */
  lineage: PswapLineage | null;
}

/** `describe` gives which orders are wanted, or null for none. */
function useLineages(
  describe: (prefix: string) => ((order: OwnOrder) => boolean) | null,
): UsePswapLineagesResult {
  const { data, ...state } = useRead((prefix) => {
    const isWanted = describe(prefix);
    return (
      isWanted && {
        key: ["lineages"],
        topics: ["orders", "notes", "transactions", "outbox"],
        read: readOwnOrders,
        select: (orders: OwnOrder[]) => orders.filter(isWanted),
      }
    );
  });
  const metadata = useAssetMap();
  return {
    lineages: useMemo(() => (data ?? []).map((order) => toLineage(order, metadata)), [data, metadata]),
    ...state,
  };
}

/**
 * The partial swaps that the store's accounts have made. It needs SDK 0.17.
 *
 * @example
 * const open = usePswapLineages().lineages.filter(({ status }) => status === "open");
 */
export function usePswapLineages(): UsePswapLineagesResult {
  return useLineages(() => () => true);
}

/**
 * The partial swaps that one account has made. It needs SDK 0.17.
 *
 * @example
 * const { lineages } = usePswapLineagesFor(accountId);
 */
export function usePswapLineagesFor(account: AccountRef | null | undefined): UsePswapLineagesResult {
  return useLineages((prefix) => {
    const id = account && parseAccountId(account, "account", prefix);
    return id ? ({ maker }) => maker === id : null;
  });
}

/**
 * One of the store's own partial swaps. It needs SDK 0.17.
 *
 * @example
 * const left = usePswapLineage(orderId).lineage?.offeredLeft;
 */
export function usePswapLineage(orderId: string | bigint | null | undefined): UsePswapLineageResult {
  const { lineages, ...state } = useLineages(() => {
    const wanted = orderId && parseOrderId(orderId);
    return wanted ? ({ id }) => id === wanted : null;
  });
  return { lineage: lineages[0] ?? null, ...state };
}
