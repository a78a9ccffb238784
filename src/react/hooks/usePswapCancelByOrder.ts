import { pswapCancelByOrder, type PswapCancelByOrderOptions } from "../../core/orders/actions";
import type { TransactionResult } from "../../core/pipeline/plan";
import { useTransactionAction, type TransactionState } from "../action";

export interface UsePswapCancelByOrderResult extends TransactionState<TransactionResult> {
  /** It finds the order's newest note itself. */
  pswapCancelByOrder: (options: PswapCancelByOrderOptions) => Promise<TransactionResult>;
}

/**
 * Takes back what is left of one of the store's own orders. It needs SDK 0.17.
 *
 * @example
 * const { pswapCancelByOrder } = usePswapCancelByOrder();
 * await pswapCancelByOrder({ orderId });
 */
export function usePswapCancelByOrder(): UsePswapCancelByOrderResult {
  const [run, state] = useTransactionAction(pswapCancelByOrder);
  return { pswapCancelByOrder: run, ...state };
}
