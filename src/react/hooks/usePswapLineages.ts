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
  /** The orders with their fills, newest first. */
  lineages: PswapLineage[];
}

export interface UsePswapLineageResult extends QueryState {
  /** The order with its fills. Null unless an account of this store has made it. */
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
 * Lists the orders that the store's accounts have made, each with its fills.
 *
 * It needs SDK 0.17. See `docs/guides/orders.md`.
 *
 * @category Trading
 * @example
 * ```tsx
 * export function OpenOrders() {
 *   const open = usePswapLineages().lineages.filter(
 *     ({ status }) => status === "open",
 *   );
 *   return <p>Open orders: {open.length}</p>;
 * }
 * ```
 */
export function usePswapLineages(): UsePswapLineagesResult {
  return useLineages(() => () => true);
}

/**
 * Lists the orders that one account has made, each with its fills.
 *
 * It needs SDK 0.17. See `docs/guides/orders.md`.
 *
 * @param account - The maker. Without one, the hook stays idle.
 * @category Trading
 * @example
 * ```tsx
 * export function MyOrders({ accountId }: { accountId: string | null }) {
 *   const { lineages } = usePswapLineagesFor(accountId);
 *   return lineages.map(({ id, status, fills }) => (
 *     <p key={id}>
 *       {status}, with {fills.length} fills
 *     </p>
 *   ));
 * }
 * ```
 */
export function usePswapLineagesFor(account: AccountRef | null | undefined): UsePswapLineagesResult {
  return useLineages((prefix) => {
    const id = account && parseAccountId(account, "account", prefix);
    return id ? ({ maker }) => maker === id : null;
  });
}

/**
 * Follows one of the store's own orders through its fills.
 *
 * It needs SDK 0.17. See `docs/guides/orders.md`.
 *
 * @param orderId - What `pswapCreate` gave. Without one, the hook stays idle.
 * @category Trading
 * @example
 * ```tsx
 * export function Left({ orderId }: { orderId: string | null }) {
 *   const { lineage } = usePswapLineage(orderId);
 *   return (
 *     lineage && (
 *       <p>{`${lineage.offeredLeft} of ${lineage.offered.amount} left`}</p>
 *     )
 *   );
 * }
 * ```
 */
export function usePswapLineage(orderId: string | bigint | null | undefined): UsePswapLineageResult {
  const { lineages, ...state } = useLineages(() => {
    const wanted = orderId && parseOrderId(orderId);
    return wanted ? ({ id }) => id === wanted : null;
  });
  return { lineage: lineages[0] ?? null, ...state };
}
