import { consume, type ConsumeOptions } from "../../core/transactions/consume";
import type { TransactionResult } from "../../core/transactions/plan";
import { useTransactionAction, type TransactionState } from "../action";

/** What `useConsume` returns. */
export interface UseConsumeResult extends TransactionState<TransactionResult> {
  consume: (options: ConsumeOptions) => Promise<TransactionResult>;
}

/**
 * Consumes notes into an account. They may do only what their terms or lone trials showed.
 *
 * @example
 * const { consume } = useConsume();
 * await consume({ accountId, notes: [noteId] });
 */
export function useConsume(): UseConsumeResult {
  const [run, state] = useTransactionAction(consume);
  return { consume: run, ...state };
}
