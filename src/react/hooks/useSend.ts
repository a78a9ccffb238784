import { send, type SendOptions, type SendResult } from "../../core/payments/send";
import { useTransactionAction, type TransactionState } from "../action";

export interface UseSendResult extends TransactionState<SendResult> {
  /** Makes the payment. It resolves once the transaction is submitted, which is before its block. */
  send: (options: SendOptions) => Promise<SendResult>;
}

/**
 * Pays one account, and delivers the note if it is private.
 *
 * The payment is a note, which its recipient still has to consume. See `docs/guides/payments.md`.
 *
 * @category Payments
 * @example
 * ```tsx
 * type Props = { from: string; to: string; assetId: string };
 *
 * export function Pay({ from, to, assetId }: Props) {
 *   const { send, stage, isLoading, error } = useSend();
 *   return (
 *     <button
 *       disabled={isLoading}
 *       onClick={() => send({ from, to, assetId, amount: 30n })}
 *     >
 *       Pay ({error?.shortMessage ?? stage})
 *     </button>
 *   );
 * }
 * ```
 */
export function useSend(): UseSendResult {
  const [run, state] = useTransactionAction(send);
  return { send: run, ...state };
}
