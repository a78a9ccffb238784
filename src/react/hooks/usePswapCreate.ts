import { pswapCreate, type PswapCreateResult } from "../../core/orders/actions";
import type { SwapOptions } from "../../core/payments/swap";
import { useTransactionAction, type TransactionState } from "../action";

export interface UsePswapCreateResult extends TransactionState<PswapCreateResult> {
  /** Resolves once the order is submitted, and not when it is filled. */
  pswapCreate: (options: SwapOptions) => Promise<PswapCreateResult>;
}

/**
 * Offers one token for another, in an order that can be filled in parts. It needs SDK 0.17.
 *
 * @example
 * const { pswapCreate } = usePswapCreate();
 * const { orderId } = await pswapCreate({ accountId, offeredFaucetId, offeredAmount, requestedFaucetId, requestedAmount });
 */
export function usePswapCreate(): UsePswapCreateResult {
  const [run, state] = useTransactionAction(pswapCreate);
  return { pswapCreate: run, ...state };
}
