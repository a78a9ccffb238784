import { useMemo } from "react";
import { parsePair, readBook, withUnits, type PswapOrder, type PswapPair } from "../../core/orders/book";
import { useRead, type QueryState } from "../query";
import { useAssetMap } from "../reads";

export interface UsePswapOrdersResult extends QueryState {
  /** The cheapest first. */
  orders: PswapOrder[];
}

/**
 * The open orders of a pair that the store has received. They come once it has added the pair's `pswapTag`. It needs
 * SDK 0.17.
 *
 * @example
 * const { orders } = usePswapOrders({ offeredFaucetId, requestedFaucetId });
 */
export function usePswapOrders(pair: Partial<PswapPair>): UsePswapOrdersResult {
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
