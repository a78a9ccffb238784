import { useMemo } from "react";
import { parsePair, readBook, withUnits, type PswapOrder, type PswapPair } from "../../core/orders/book";
import type { AccountRef } from "../../driver";
import { useRead, type QueryState } from "../query";
import { useAssetMap } from "../reads";

export interface UsePswapOrdersOptions {
  /** The token that the orders give. The hook stays idle without it. */
  offeredFaucetId?: AccountRef | null;
  /** The token that they ask for. The hook stays idle without it. */
  requestedFaucetId?: AccountRef | null;
}

export interface UsePswapOrdersResult extends QueryState {
  /** The open orders, the cheapest first. */
  orders: PswapOrder[];
}

/**
 * Lists the open orders for a pair of tokens.
 *
 * Orders come once the store has added the pair's `pswapTag`. It needs SDK 0.17. See
 * `docs/guides/orders.md`.
 *
 * @category Trading
 * @example
 * ```tsx
 * export function Book({ tea, coin }: { tea: string; coin: string }) {
 *   const { orders } = usePswapOrders({
 *     offeredFaucetId: tea,
 *     requestedFaucetId: coin,
 *   });
 *   return orders.map(({ noteId, offered, requested }) => (
 *     <p key={noteId}>{`${offered.amount} tea for ${requested.amount} coins`}</p>
 *   ));
 * }
 * ```
 */
export function usePswapOrders(pair: UsePswapOrdersOptions): UsePswapOrdersResult {
  const { data, ...state } = useRead((prefix) => {
    if (!pair?.offeredFaucetId || !pair.requestedFaucetId) return null;
    const ids = parsePair(pair as PswapPair, prefix);
    return { key: ["book", ...ids], topics: ["notes"], read: (backend) => readBook(backend, ids) };
  });
  const metadata = useAssetMap();
  return {
    orders: useMemo(() => (data ?? []).map((order) => withUnits(order, metadata)), [data, metadata]),
    ...state,
  };
}
