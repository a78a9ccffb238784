import { preview, type PreviewOptions } from "../../core/client/simulate";
import type { TransactionSummary } from "../../driver";
import { useAction, type ErrorState } from "../action";

export interface UsePreviewResult extends ErrorState {
  /** Needs no proof and no prompt, and changes nothing. */
  preview: (options: PreviewOptions) => Promise<TransactionSummary>;
  /** What the last call gave, or null. */
  summary: TransactionSummary | null;
  /** Whether a call is running. */
  isPreviewing: boolean;
}

/**
 * Gives the summary that an account would be asked to sign, for co-signers.
 *
 * {@link useSimulate} gives a transaction's effects as plain data.
 *
 * @category Transactions
 * @example
 * ```tsx
 * import type { TransactionRequest } from "miden-hooks";
 *
 * type Props = { accountId: string; request: TransactionRequest };
 *
 * export function Proposal({ accountId, request }: Props) {
 *   const { preview, summary } = usePreview();
 *   if (summary) return <p>To sign: {summary.toCommitment().toHex()}</p>;
 *   return (
 *     <button onClick={() => preview({ accountId, request })}>Propose</button>
 *   );
 * }
 * ```
 */
export function usePreview(): UsePreviewResult {
  const [run, { result, isLoading, ...state }] = useAction(preview);
  return { preview: run, summary: result, isPreviewing: isLoading, ...state };
}
