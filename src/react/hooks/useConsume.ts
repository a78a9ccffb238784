import { consume, type ConsumeOptions } from "../../core/transactions/consume";
import type { TransactionResult } from "../../core/transactions/pipeline";
import { useTransactionAction, type TransactionState } from "../action";

export interface UseConsumeResult extends TransactionState<TransactionResult> {
  consume: (options: ConsumeOptions) => Promise<TransactionResult>;
}

export function useConsume(): UseConsumeResult {
  const [run, state] = useTransactionAction(consume);
  return { consume: run, ...state };
}
