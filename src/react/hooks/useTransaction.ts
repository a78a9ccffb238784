import { executeTransaction, type ExecuteTransactionOptions } from "../../core/client/custom";
import type { TransactionResult } from "../../core/pipeline/plan";
import { useTransactionAction, type TransactionState } from "../action";

export interface UseTransactionResult extends TransactionState<TransactionResult> {
  /** Resolves once submitted. Only `maxOut` limits what it may spend. */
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
