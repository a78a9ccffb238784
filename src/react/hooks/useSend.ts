import { send, type SendOptions, type SendResult } from "../../core/transactions/send";
import { useTransactionAction, type TransactionState } from "../action";

export interface UseSendResult extends TransactionState<SendResult> {
  send: (options: SendOptions) => Promise<SendResult>;
}

export function useSend(): UseSendResult {
  const [run, state] = useTransactionAction(send);
  return { send: run, ...state };
}
