import { resendPrivateNotes, type ResendPrivateNotesOptions } from "../../core/journal/resend";
import { useAction, type ActionState } from "../action";

export interface UseResendPrivateNotesResult extends Omit<ActionState<void>, "result"> {
  /** It rejects with a `PrivateNoteDeliveryError` unless the transport has taken them all. */
  resend: (options?: ResendPrivateNotesOptions) => Promise<void>;
}

/**
 * Gives private notes to the transport now, also ones that it has had before.
 *
 * @example
 * const { resend } = useResendPrivateNotes();
 * await resend({ notes: [{ noteId }] });
 */
export function useResendPrivateNotes(): UseResendPrivateNotesResult {
  const [resend, { isLoading, error, reset }] = useAction(resendPrivateNotes);
  return { resend, isLoading, error, reset };
}
