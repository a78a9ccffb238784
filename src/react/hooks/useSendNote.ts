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
 * Sends notes of one kind, with or without assets, to an account, a tag or a network account.
 *
 * @example
 * const { sendNote } = useSendNote(move);
 * await sendNote({ from, to, inputs: { cell: 4 } });
 */
export function useSendNote<Type extends NoteDefinition>(type: Type): UseSendNoteResult<Type> {
  const action = useCallback(
    (miden: Miden, options: SendNoteOptions<Type>) => sendNote(miden, type, options),
    [type],
  );
  const [run, state] = useTransactionAction(action);
  return { sendNote: run, ...state };
}
