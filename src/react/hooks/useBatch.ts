import type { NoteDefinition } from "../../core/notes/typed";
import { batch, type BatchOptions } from "../../core/payments/batch";
import type { BatchItemsOptions, BatchItemsResult } from "../../core/payments/batch-items";
import type { TransactionResult } from "../../core/pipeline/plan";
import { useTransactionAction, type TransactionState } from "../action";

export interface UseBatchResult extends TransactionState<TransactionResult & { blockNumber?: number }> {
  /** All of it happens, or none. It resolves once submitted. */
  batch: (<
    const Types extends readonly NoteDefinition[] = [],
    Consumes extends NoteDefinition = NoteDefinition,
  >(
    options: BatchOptions<Types, Consumes>,
  ) => Promise<TransactionResult>) &
    ((options: BatchItemsOptions) => Promise<BatchItemsResult>);
}

/**
 * Consumes notes, makes payments and sends typed notes with one signature and one proof.
 *
 * @example
 * const { batch } = useBatch();
 * await batch({ accountId, consume: [noteId], send: [{ to, assetId, amount: 30n }] });
 */
export function useBatch(): UseBatchResult {
  const [run, state] = useTransactionAction<BatchOptions, TransactionResult>(batch);
  return { batch: run as UseBatchResult["batch"], ...state };
}
