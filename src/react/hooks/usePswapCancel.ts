import { pswapCancel, type PswapCancelOptions } from "../../core/orders/actions";
import type { TransactionResult } from "../../core/pipeline/plan";
import { useTransactionAction, type TransactionState } from "../action";

export interface UsePswapCancelResult extends TransactionState<TransactionResult> {
  /** It fails if a taker has replaced that note. */
  pswapCancel: (options: PswapCancelOptions) => Promise<TransactionResult>;
}

/**
 * Takes back what is left of an order, given its newest note.
 *
 * It needs SDK 0.17. {@link usePswapCancelByOrder} finds that note itself.
 *
 * @category Trading
 * @example
 * ```tsx
 * import type { PswapOrder } from "miden-hooks";
 *
 * export function Cancel({ order }: { order: PswapOrder }) {
 *   const { pswapCancel, stage } = usePswapCancel();
 *   const cancel = () =>
 *     pswapCancel({ accountId: order.maker, note: order.noteId });
 *   return <button onClick={cancel}>Cancel ({stage})</button>;
 * }
 * ```
 */
export function usePswapCancel(): UsePswapCancelResult {
  const [run, state] = useTransactionAction(pswapCancel);
  return { pswapCancel: run, ...state };
}
