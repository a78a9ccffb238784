import type { TransactionResult } from "../../core/transactions/plan";
import { sendMany, type MultiSendOptions } from "../../core/transactions/send";
import { useTransactionAction, type TransactionState } from "../action";

/** What `useMultiSend` returns. */
export interface UseMultiSendResult extends TransactionState<TransactionResult> {
  sendMany: (options: MultiSendOptions) => Promise<TransactionResult>;
}

/**
 * Pays several recipients with one proof.
 *
 * @example
 * const { sendMany } = useMultiSend();
 * await sendMany({ from, assetId, recipients: [{ to, amount: 5n }] });
 */
export function useMultiSend(): UseMultiSendResult {
  const [run, state] = useTransactionAction(sendMany);
  return { sendMany: run, ...state };
}
