import type { TransactionResult } from "../../core/transactions/pipeline";
import { sendMany, type MultiSendOptions } from "../../core/transactions/send";
import { useTransactionAction, type TransactionState } from "../action";

export interface UseMultiSendResult extends TransactionState<TransactionResult> {
  sendMany: (options: MultiSendOptions) => Promise<TransactionResult>;
}

export function useMultiSend(): UseMultiSendResult {
  const [run, state] = useTransactionAction(sendMany);
  return { sendMany: run, ...state };
}
