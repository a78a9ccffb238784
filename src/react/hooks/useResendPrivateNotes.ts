import { resendPrivateNotes, type ResendPrivateNotesOptions } from "../../core/journal/resend";
import { useAction, type ActionState } from "../action";

export interface UseResendPrivateNotesResult extends Omit<ActionState<void>, "result"> {
  /** It rejects with a `PrivateNoteDeliveryError` unless the transport has taken them all. */
  resend: (options?: ResendPrivateNotesOptions) => Promise<void>;
}

/**
 * Gives private notes to the transport now, also ones that it has had before.
 *
 * Its `PrivateNoteDeliveryError` lists the `delivered` and the `undelivered`. The outbox keeps trying in any
 * case.
 *
 * @category Notes
 * @example
 * ```tsx
 * import { useState } from "react";
 *
 * export function SendAgain({ noteId }: { noteId: string }) {
 *   const { resend, error } = useResendPrivateNotes();
 *   const [isSent, setIsSent] = useState(false);
 *   const again = () =>
 *     resend({ notes: [{ noteId }] }).then(() => setIsSent(true));
 *   return (
 *     <button onClick={again}>
 *       {error?.shortMessage ?? (isSent ? "Delivered" : "Deliver again")}
 *     </button>
 *   );
 * }
 * ```
 */
export function useResendPrivateNotes(): UseResendPrivateNotesResult {
  const [resend, { isLoading, error, reset }] = useAction(resendPrivateNotes);
  return { resend, isLoading, error, reset };
}
