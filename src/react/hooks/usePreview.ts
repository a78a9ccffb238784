import { preview, type PreviewOptions } from "../../core/client/simulate";
import type { TransactionSummary } from "../../driver";
import { useAction, type ErrorState } from "../action";

export interface UsePreviewResult extends ErrorState {
  /** Needs no proof and no prompt, and changes nothing. */
  preview: (options: PreviewOptions) => Promise<TransactionSummary>;
  /** The last one. */
  summary: TransactionSummary | null;
  /** Whether a call is running. */
  isPreviewing: boolean;
}

/**
 * The summary that an account would be asked to sign, for co-signers. `useSimulate` gives a transaction's effects as plain data.
 *
 * @example
 * const { preview } = usePreview();
 * const summary = await preview({ accountId, request });
 */
export function usePreview(): UsePreviewResult {
  const [run, { result, isLoading, ...state }] = useAction(preview);
  return { preview: run, summary: result, isPreviewing: isLoading, ...state };
}
