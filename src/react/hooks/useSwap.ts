import { swap, type SwapOptions, type SwapResult } from "../../core/payments/swap";
import { useTransactionAction, type TransactionState } from "../action";

export interface UseSwapResult extends TransactionState<SwapResult> {
  /** Resolves once the offer is submitted, and not when it is taken. */
  swap: (options: SwapOptions) => Promise<SwapResult>;
}

/**
 * Offers one token for another, as a note that anyone with its tag can take.
 *
 * @example
 * const { swap } = useSwap();
 * await swap({ accountId, offeredFaucetId, offeredAmount: 5n, requestedFaucetId, requestedAmount: 8n });
 */
export function useSwap(): UseSwapResult {
  const [run, state] = useTransactionAction(swap);
  return { swap: run, ...state };
}
