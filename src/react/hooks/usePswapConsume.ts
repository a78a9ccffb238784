import { pswapConsume, type PswapConsumeOptions } from "../../core/orders/actions";
import type { TransactionResult } from "../../core/pipeline/plan";
import { useTransactionAction, type TransactionState } from "../action";

export interface UsePswapConsumeResult extends TransactionState<TransactionResult> {
  /** It fails, and pays nothing, if another taker comes first. */
  pswapConsume: (options: PswapConsumeOptions) => Promise<TransactionResult>;
}

/**
 * Fills an order, in whole or in part.
 *
 * It needs SDK 0.17. See `docs/guides/orders.md`.
 *
 * @category Trading
 * @example
 * ```tsx
 * import type { PswapOrder } from "miden-hooks";
 *
 * type Props = { accountId: string; order: PswapOrder };
 *
 * export function Buy({ accountId, order }: Props) {
 *   const { pswapConsume, stage } = usePswapConsume();
 *   const buy = () =>
 *     pswapConsume({
 *       accountId,
 *       note: order.noteId,
 *       fillAmount: order.leastFill,
 *     });
 *   return <button onClick={buy}>Buy ({stage})</button>;
 * }
 * ```
 */
export function usePswapConsume(): UsePswapConsumeResult {
  const [run, state] = useTransactionAction(pswapConsume);
  return { pswapConsume: run, ...state };
}
