import { pswapCreate, type PswapCreateResult } from "../../core/orders/actions";
import type { SwapOptions } from "../../core/payments/swap";
import { useTransactionAction, type TransactionState } from "../action";

export interface UsePswapCreateResult extends TransactionState<PswapCreateResult> {
  /** Resolves once the order is submitted, and not when it is filled. */
  pswapCreate: (options: SwapOptions) => Promise<PswapCreateResult>;
}

/**
 * Offers one token for another, in an order that can be filled in parts.
 *
 * It needs SDK 0.17. See `docs/guides/orders.md`.
 *
 * @category Trading
 * @example
 * ```tsx
 * type Props = { accountId: string; tea: string; coin: string };
 *
 * export function Sell({ accountId, tea, coin }: Props) {
 *   const { pswapCreate, result } = usePswapCreate();
 *   const pair = { offeredFaucetId: tea, requestedFaucetId: coin };
 *   const sell = () =>
 *     pswapCreate({ accountId, ...pair, offeredAmount: 9n, requestedAmount: 6n });
 *   return result ? (
 *     <p>Order {result.orderId}</p>
 *   ) : (
 *     <button onClick={sell}>Sell</button>
 *   );
 * }
 * ```
 */
export function usePswapCreate(): UsePswapCreateResult {
  const [run, state] = useTransactionAction(pswapCreate);
  return { pswapCreate: run, ...state };
}
