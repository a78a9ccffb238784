import { send, type SendOptions, type SendResult } from "../../core/transactions/send";
import { useTransactionAction, type TransactionState } from "../action";

/** What `useSend` returns. */
export interface UseSendResult extends TransactionState<SendResult> {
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
