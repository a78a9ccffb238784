import type { NoteDefinition } from "../../core/notes/typed";
import { consume, type ConsumeOptions } from "../../core/payments/consume";
import type { TransactionResult } from "../../core/pipeline/plan";
import { useTransactionAction, type TransactionState } from "../action";

export interface UseConsumeResult extends TransactionState<TransactionResult> {
  /** All are consumed, or none. It resolves once submitted. */
  consume: <Type extends NoteDefinition = NoteDefinition>(
    options: ConsumeOptions<Type>,
  ) => Promise<TransactionResult>;
}

/**
 * Consumes notes into an account. They may do only what a standard script allows, or what a trial of each alone showed.
 *
 * @example
 * const { consume } = useConsume();
 * await consume({ accountId, notes: [noteId] });
 */
export function useConsume(): UseConsumeResult {
  const [run, state] = useTransactionAction<ConsumeOptions, TransactionResult>(consume);
  return { consume: run as UseConsumeResult["consume"], ...state };
}
