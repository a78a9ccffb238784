import { pswapConsume, type PswapConsumeOptions } from "../../core/orders/actions";
import type { TransactionResult } from "../../core/pipeline/plan";
import { useTransactionAction, type TransactionState } from "../action";

export interface UsePswapConsumeResult extends TransactionState<TransactionResult> {
  /** It fails, and pays nothing, if another taker comes first. */
  pswapConsume: (options: PswapConsumeOptions) => Promise<TransactionResult>;
}

/**
 * Fills an order, in whole or in part. It needs SDK 0.17.
 *
 * @example
 * const { pswapConsume } = usePswapConsume();
 * await pswapConsume({ accountId, note: order.noteId, fillAmount: 10n });
 */
export function usePswapConsume(): UsePswapConsumeResult {
  const [run, state] = useTransactionAction(pswapConsume);
  return { pswapConsume: run, ...state };
}
