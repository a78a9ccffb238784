import { pswapCancelByOrder, type PswapCancelByOrderOptions } from "../../core/orders/actions";
import type { TransactionResult } from "../../core/pipeline/plan";
import { useTransactionAction, type TransactionState } from "../action";

export interface UsePswapCancelByOrderResult extends TransactionState<TransactionResult> {
  /** It finds the order's newest note itself. */
  pswapCancelByOrder: (options: PswapCancelByOrderOptions) => Promise<TransactionResult>;
}

/**
 * Takes back what is left of one of the store's own orders, given its id.
 *
 * It needs SDK 0.17. See `docs/guides/orders.md`.
 *
 * @category Trading
 * @example
 * ```tsx
 * export function Cancel({ orderId }: { orderId: string }) {
 *   const { pswapCancelByOrder, stage } = usePswapCancelByOrder();
 *   return (
 *     <button onClick={() => pswapCancelByOrder({ orderId })}>
 *       Cancel ({stage})
 *     </button>
 *   );
 * }
 * ```
 */
export function usePswapCancelByOrder(): UsePswapCancelByOrderResult {
  const [run, state] = useTransactionAction(pswapCancelByOrder);
  return { pswapCancelByOrder: run, ...state };
}
