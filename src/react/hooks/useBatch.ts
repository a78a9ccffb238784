import type { NoteDefinition } from "../../core/notes/typed";
import { batch, type BatchOptions } from "../../core/payments/batch";
import type { BatchItemsOptions, BatchItemsResult } from "../../core/payments/batch-items";
import type { FittingExpectedNotes } from "../../core/payments/expected-notes";
import type { TransactionResult } from "../../core/pipeline/plan";
import type { Miden } from "../../core/runtime/miden";
import { useTransactionAction, type TransactionState } from "../action";

export interface UseBatchResult extends TransactionState<TransactionResult & { blockNumber?: number }> {
  /** Does all of it or none. It resolves once submitted. */
  batch: (<
    const Types extends readonly NoteDefinition[] = [],
    Consumes extends NoteDefinition = NoteDefinition,
    const Given = unknown,
  >(
    options: BatchOptions<Types, Consumes> & { consume?: FittingExpectedNotes<Given> },
  ) => Promise<TransactionResult>) &
    ((options: BatchItemsOptions) => Promise<BatchItemsResult>);
}

/**
 * Consumes notes, makes payments and sends typed notes in one transaction, with one signature and one fee.
 *
 * It can spend what it has just consumed. Its proof is larger, so it saves little or no time.
 *
 * @category Payments
 * @example
 * ```tsx
 * type Props = { accountId: string; noteId: string; to: string; assetId: string };
 *
 * export function Forward(props: Props) {
 *   const { accountId, noteId, to, assetId } = props;
 *   const { batch, stage } = useBatch();
 *   const forward = () =>
 *     batch({
 *       accountId,
 *       consume: [noteId],
 *       send: [{ to, assetId, amount: 5n }],
 *     });
 *   return <button onClick={forward}>Take it and pass 5 on ({stage})</button>;
 * }
 * ```
 */
export function useBatch(): UseBatchResult {
  const [run, state] = useTransactionAction(
    batch as (miden: Miden, options: BatchOptions) => Promise<TransactionResult>,
  );
  return { batch: run as UseBatchResult["batch"], ...state };
}
