import { useMemo } from "react";
import { readOpenings, toConsumability, type Consumability } from "../../core/notes/consumability";
import { parseAccountId } from "../../core/runtime/ids";
import type { AccountRef, NoteRef } from "../../driver";
import { formats } from "../../drivers";
import { useRead, type QueryState } from "../query";

/** `status` is also null until the note has been looked at. */
export interface UseNoteConsumabilityResult extends QueryState, Consumability {}

/**
 * Whether a note can be consumed now, after a block, or never. It need not be in the store.
 *
 * @example
 * const { status } = useNoteConsumability(noteId, { accountId });
 */
export function useNoteConsumability(
  note: NoteRef | null | undefined,
  { accountId }: { accountId?: AccountRef | null } = {},
): UseNoteConsumabilityResult {
  const { data, ...state } = useRead((prefix, isReady) => {
    if (!note) return null;
    const id = accountId ? parseAccountId(accountId, "accountId", prefix) : null;
    const reference = isReady ? formats().toPlain("noteRef", note, "note") : { id: "" };
    return {
      key: ["consumability", reference.id, id, Number("bytes" in reference && !!reference.bytes)],
      topics: ["notes", "accounts", "consumability"],
      read: (backend) => readOpenings(backend, reference, id),
    };
  });
  return { ...useMemo(() => toConsumability(data ?? { status: null, accounts: [] }), [data]), ...state };
}
