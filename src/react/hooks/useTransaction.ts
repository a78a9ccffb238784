import { executeTransaction, type ExecuteTransactionOptions } from "../../core/client/custom";
import type { TransactionResult } from "../../core/transactions/plan";
import { useTransactionAction, type TransactionState } from "../action";

/** What `useTransaction` returns. */
export interface UseTransactionResult extends TransactionState<TransactionResult> {
  execute: (options: ExecuteTransactionOptions) => Promise<TransactionResult>;
}

/**
 * Runs any `TransactionRequest` through the pipeline. `maxOut` limits what it may spend.
 *
 * @example
 * const { execute } = useTransaction();
 * await execute({ accountId, request, maxOut: [] });
 */
export function useTransaction(): UseTransactionResult {
  const [run, state] = useTransactionAction(executeTransaction);
  return { execute: run, ...state };
}
