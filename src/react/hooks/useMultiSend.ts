import { sendMany, type MultiSendOptions } from "../../core/payments/send";
import type { TransactionResult } from "../../core/pipeline/plan";
import { useTransactionAction, type TransactionState } from "../action";

export interface UseMultiSendResult extends TransactionState<TransactionResult> {
  /** All are paid, or none. It resolves once submitted. */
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
