import type { NoteDefinition } from "../../core/notes/typed";
import { consume, type ConsumeOptions } from "../../core/transactions/consume";
import type { TransactionResult } from "../../core/transactions/plan";
import { useTransactionAction, type TransactionState } from "../action";

/** What `useConsume` returns. */
export interface UseConsumeResult extends TransactionState<TransactionResult> {
  consume: <Type extends NoteDefinition = NoteDefinition>(
    options: ConsumeOptions<Type>,
  ) => Promise<TransactionResult>;
}

/**
 * Consumes notes into an account. They may do only what their terms or lone trials showed.
 *
 * @example
 * const { consume } = useConsume();
 * await consume({ accountId, notes: [noteId] });
 */
export function useConsume(): UseConsumeResult {
  const [run, state] = useTransactionAction<ConsumeOptions, TransactionResult>(consume);
  return { consume: run as UseConsumeResult["consume"], ...state };
}
