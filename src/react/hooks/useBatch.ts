import type { NoteDefinition } from "../../core/notes/typed";
import { batch, type BatchOptions } from "../../core/transactions/batch";
import type { TransactionResult } from "../../core/transactions/plan";
import { useTransactionAction, type TransactionState } from "../action";

/** What `useBatch` returns. */
export interface UseBatchResult extends TransactionState<TransactionResult> {
  batch: <
    const Types extends readonly NoteDefinition[] = [],
    Consumes extends NoteDefinition = NoteDefinition,
  >(
    options: BatchOptions<Types, Consumes>,
  ) => Promise<TransactionResult>;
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
