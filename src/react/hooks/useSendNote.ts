import { useCallback } from "react";
import type { NoteDefinition } from "../../core/notes/typed";
import { sendNote, type SendNoteOptions } from "../../core/payments/send-note";
import type { TransactionResult } from "../../core/pipeline/plan";
import type { Miden } from "../../core/runtime/miden";
import { useTransactionAction, type TransactionState } from "../action";

export interface UseSendNoteResult<Type extends NoteDefinition> extends TransactionState<TransactionResult> {
  /** Resolves once submitted. A private note goes through the transport. */
  sendNote: (options: SendNoteOptions<Type>) => Promise<TransactionResult>;
}

/**
 * Sends notes that have a script of your own, with or without assets.
 *
 * See `docs/guides/typed-notes.md`.
 *
 * @param type - The kind of note, from `defineNote`.
 * @category Notes
 * @example
 * ```tsx
 * import { move } from "./move"; // From the guide to typed notes.
 *
 * export function Play({ from, to }: { from: string; to: string }) {
 *   const { sendNote, stage } = useSendNote(move);
 *   return (
 *     <button
 *       onClick={() => sendNote({ from, to, inputs: { player: to, cell: 4 } })}
 *     >
 *       Play ({stage})
 *     </button>
 *   );
 * }
 * ```
 */
export function useSendNote<Type extends NoteDefinition>(type: Type): UseSendNoteResult<Type> {
  const action = useCallback(
    (miden: Miden, options: SendNoteOptions<Type>) => sendNote(miden, type, options),
    [type],
  );
  const [run, state] = useTransactionAction(action);
  return { sendNote: run, ...state };
}
