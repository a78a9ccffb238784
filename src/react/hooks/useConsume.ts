import type { NoteDefinition } from "../../core/notes/typed";
import { consume, type ConsumeOptions } from "../../core/payments/consume";
import type { FittingExpectedNotes } from "../../core/payments/expected-notes";
import type { TransactionResult } from "../../core/pipeline/plan";
import { useTransactionAction, type TransactionState } from "../action";

export interface UseConsumeResult extends TransactionState<TransactionResult> {
  /** Consumes all the notes or none. It resolves once submitted. */
  consume: <Type extends NoteDefinition = NoteDefinition, const Given = unknown>(
    options: ConsumeOptions<Type> & { notes?: FittingExpectedNotes<Given> },
  ) => Promise<TransactionResult>;
}

/**
 * Consumes notes, which moves their assets into an account.
 *
 * The notes may do only what a standard script allows, or what a trial of each alone showed. If some of them
 * break the transaction, they are named in `error.noteIds` and leave the consumable lists. See
 * `docs/guides/typed-notes.md` for notes that take arguments.
 *
 * @category Payments
 * @example
 * ```tsx
 * export function Collect({ accountId }: { accountId: string }) {
 *   const notes = useNotes({ accountId }).consumableNoteSummaries;
 *   const { consume, stage } = useConsume();
 *   return (
 *     <button
 *       disabled={notes.length === 0}
 *       onClick={() => consume({ accountId, notes })}
 *     >
 *       Collect {notes.length} ({stage})
 *     </button>
 *   );
 * }
 * ```
 */
export function useConsume(): UseConsumeResult {
  const [run, state] = useTransactionAction<ConsumeOptions, TransactionResult>(consume);
  return { consume: run as UseConsumeResult["consume"], ...state };
}
