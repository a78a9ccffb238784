import { pswapCancel, type PswapCancelOptions } from "../../core/orders/actions";
import type { TransactionResult } from "../../core/pipeline/plan";
import { useTransactionAction, type TransactionState } from "../action";

export interface UsePswapCancelResult extends TransactionState<TransactionResult> {
  /** It fails if a taker has replaced that note. */
  pswapCancel: (options: PswapCancelOptions) => Promise<TransactionResult>;
}

/**
 * Takes back what is left of an order, given its newest note. It needs SDK 0.17.
 *
 * @example
 * const { pswapCancel } = usePswapCancel();
 * await pswapCancel({ accountId, note: lineage.noteId });
 */
export function usePswapCancel(): UsePswapCancelResult {
  const [run, state] = useTransactionAction(pswapCancel);
  return { pswapCancel: run, ...state };
}
