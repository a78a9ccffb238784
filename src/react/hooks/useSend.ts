import { send, type SendOptions, type SendResult } from "../../core/payments/send";
import { useTransactionAction, type TransactionState } from "../action";

export interface UseSendResult extends TransactionState<SendResult> {
  /** Resolves once submitted, which is before the block. */
  send: (options: SendOptions) => Promise<SendResult>;
}

/**
 * Pays one recipient, and delivers the note if it is private.
 *
 * @example
 * const { send, stage } = useSend();
 * await send({ from, to, assetId, amount: 30n });
 */
export function useSend(): UseSendResult {
  const [run, state] = useTransactionAction(send);
  return { send: run, ...state };
}
