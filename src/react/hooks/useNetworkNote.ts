import { readNetworkNote, type NetworkNoteState } from "../../core/network-notes/status";
import { parseDigest } from "../../values/words";
import { useRead, type QueryState } from "../query";

export interface UseNetworkNoteResult extends QueryState, Omit<NetworkNoteState, "status"> {
  /** Null until it has been read. */
  status: NetworkNoteState["status"] | null;
}

/**
 * Follows any network note until it has been taken, also after a reload.
 *
 * It needs SDK 0.17. See `docs/guides/network-notes.md`.
 *
 * @param noteId - The note's id. Without one, the hook stays idle.
 * @category Contracts
 * @example
 * ```tsx
 * export function Progress({ noteId }: { noteId: string | null }) {
 *   const { status, reason } = useNetworkNote(noteId);
 *   return (
 *     <p>
 *       The note is {status} {reason}
 *     </p>
 *   );
 * }
 * ```
 */
export function useNetworkNote(noteId: string | null | undefined): UseNetworkNoteResult {
  const { data, ...state } = useRead(() => {
    if (!noteId) return null;
    const id = parseDigest(noteId, "noteId");
    return {
      key: ["network-note", id],
      topics: ["network"],
      read: (backend) => readNetworkNote(backend, id),
    };
  });
  return { status: null, reason: null, attempts: 0, ...data, ...state };
}
