import { sendMany, type MultiSendOptions } from "../../core/payments/send";
import type { TransactionResult } from "../../core/pipeline/plan";
import { useTransactionAction, type TransactionState } from "../action";

export interface UseMultiSendResult extends TransactionState<TransactionResult> {
  /** Pays all the recipients or none. It resolves once submitted. */
  sendMany: (options: MultiSendOptions) => Promise<TransactionResult>;
}

/**
 * Pays several accounts in one transaction, with one proof.
 *
 * @category Payments
 * @example
 * ```tsx
 * type Props = { from: string; assetId: string; staff: string[] };
 *
 * export function Payroll({ from, assetId, staff }: Props) {
 *   const { sendMany, stage } = useMultiSend();
 *   const recipients = staff.map((to) => ({ to, amount: 5n }));
 *   return (
 *     <button onClick={() => sendMany({ from, assetId, recipients })}>
 *       Pay everyone ({stage})
 *     </button>
 *   );
 * }
 * ```
 */
export function useMultiSend(): UseMultiSendResult {
  const [run, state] = useTransactionAction(sendMany);
  return { sendMany: run, ...state };
}
