import { swap, type SwapOptions, type SwapResult } from "../../core/transactions/swap";
import { useTransactionAction, type TransactionState } from "../action";

export interface UseSwapResult extends TransactionState<SwapResult> {
  swap: (options: SwapOptions) => Promise<SwapResult>;
}

export function useSwap(): UseSwapResult {
  const [run, state] = useTransactionAction(swap);
  return { swap: run, ...state };
}
