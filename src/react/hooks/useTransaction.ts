import { executeTransaction, type ExecuteTransactionOptions } from "../../core/client/custom";
import type { TransactionResult } from "../../core/transactions/pipeline";
import { useTransactionAction, type TransactionState } from "../action";

export interface UseTransactionResult extends TransactionState<TransactionResult> {
  execute: (options: ExecuteTransactionOptions) => Promise<TransactionResult>;
}

export function useTransaction(): UseTransactionResult {
  const [run, state] = useTransactionAction(executeTransaction);
  return { execute: run, ...state };
}
