import { useMemo } from "react";
import { readOpenings, toConsumability, type Consumability } from "../../core/notes/consumability";
import { parseAccountId } from "../../core/runtime/ids";
import type { AccountRef, NoteRef } from "../../driver";
import { formats } from "../../drivers";
import { useRead, type QueryState } from "../query";

/** `status` is also null until the note has been looked at. */
export interface UseNoteConsumabilityResult extends QueryState, Consumability {}

/**
 * Tells whether a note can be consumed now, after a block, or never.
 *
 * A note with a script of its own is tried at each block, so its `"never"` means only that it fails now.
 * None of this says what the note costs.
 *
 * @param note - The note. A whole `Note` need not be in the store. Without one, the hook stays idle.
 * @category Notes
 * @example
 * ```tsx
 * type Props = { noteId: string; accountId: string | null };
 *
 * export function Unlocks({ noteId, accountId }: Props) {
 *   const { status } = useNoteConsumability(noteId, { accountId });
 *   return (
 *     <p>
 *       Consumable:{" "}
 *       {status?.kind === "afterBlock"
 *         ? `at block ${status.blockHeight}`
 *         : status?.kind}
 *     </p>
 *   );
 * }
 * ```
 */
export function useNoteConsumability(
  note: NoteRef | null | undefined,
  {
    accountId,
  }: {
    /**
     * The account to ask for. With null the hook stays idle.
     * @defaultValue Every wallet of the store
     */
    accountId?: AccountRef | null;
  } = {},
): UseNoteConsumabilityResult {
  const { data, ...state } = useRead((prefix, isReady) => {
    if (!note || accountId === null) return null;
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
