import { readNetworkNote, type NetworkNoteState } from "../../core/network-notes/status";
import { parseDigest } from "../../values/words";
import { useRead, type QueryState } from "../query";

export interface UseNetworkNoteResult extends QueryState, Omit<NetworkNoteState, "status"> {
  /** Null until it has been read. */
  status: NetworkNoteState["status"] | null;
}

/**
 * Follows a network note, such as a bridge's, until it has been taken. It needs SDK 0.17.
 *
 * @example
 * const { status, reason } = useNetworkNote(noteId);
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
