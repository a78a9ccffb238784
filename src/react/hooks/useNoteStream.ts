import { useCallback, useMemo } from "react";
import { getHandledNotes, markNotesHandled } from "../../core/notes/handled";
import type { NoteEntry } from "../../core/notes/read";
import { parseFilter, selectNotes, type NoteStatusFilter } from "../../core/notes/select";
import { toStreamedNote, typedInputsOf, type StreamedNote, type TypedNote } from "../../core/notes/stream";
import { findTakers, needsTaker, type Takers } from "../../core/notes/takers";
import { needsTrial } from "../../core/notes/trials";
import { NoteScripts, parseDefinition, type NoteDefinition } from "../../core/notes/typed";
import type { AccountRef } from "../../driver";
import type { HookError } from "../../values/errors";
import { idsOf } from "../../values/lists";
import { steadyNow } from "../../values/time";
import { parseDigest } from "../../values/words";
import { useLatest, useRuntime } from "../context";
import { Held, useRead, type Read } from "../query";
import { notesRead, trialsRead, useAssetMap } from "../reads";

/** A note is listed if it passes every filter that is given. */
export interface UseNoteStreamOptions {
  /**
   * Only notes in this state. A note is `"consumed"` whoever spent it, so see its `consumedBy`.
   * @defaultValue `"committed"`
   */
  status?: NoteStatusFilter;
  /**
   * Only notes for this account. With null the hook stays idle.
   * @defaultValue Every account
   */
  accountId?: AccountRef | null;
  /** Only notes from this account. Null means anyone, as leaving it out does. */
  sender?: string | null;
  /** Only notes first seen at or after this time. */
  since?: number;
  /** The ids of notes to leave out. */
  excludeIds?: Set<string> | string[];
  /** Only notes whose first asset's amount passes this test. */
  amountFilter?: (amount: bigint) => boolean;
  /**
   * Streams with the same key share what has been handled.
   * @defaultValue `"default"`
   */
  key?: string;
}

/** A note that is marked as handled leaves the list. */
export interface UseNoteStreamReturn<Streamed = StreamedNote> {
  /** The notes that have not been handled, oldest first. */
  notes: Streamed[];
  /** The newest of them, or null. */
  latest: Streamed | null;
  /** Takes a note off the list for good, also after a reload. */
  markHandled: (noteId: string) => void;
  /** Does the same for every note on the list. */
  markAllHandled: () => void;
  /** Gives what to pass as `excludeIds` and `since`, to get only what comes later. */
  snapshot: () => { ids: Set<string>; timestamp: number };
  /** Whether the first answer has yet to come. */
  isLoading: boolean;
  /** Why the read failed, or null. */
  error: HookError | null;
}

const takersRead: Read<Takers> = { key: ["takers"], topics: ["notes"], read: findTakers };

/**
 * Gives notes as a stream of messages, each of which you mark as handled once.
 *
 * Handled marks and first-seen times survive a reload. The chain does not order notes that commit in one
 * batch, so put a sequence number in the attachment where order matters. See `docs/guides/typed-notes.md`
 * for streams with a `type`.
 *
 * @category Notes
 * @example
 * ```tsx
 * export function Messages({ accountId }: { accountId: string | null }) {
 *   const { notes, markHandled } = useNoteStream({ accountId });
 *   if (notes.length === 0) return <p>Nothing new</p>;
 *   return notes.map(({ id, sender }) => (
 *     <button key={id} onClick={() => markHandled(id)}>
 *       From {sender}. Mark as read
 *     </button>
 *   ));
 * }
 * ```
 */
export function useNoteStream<Type extends NoteDefinition>(
  options: UseNoteStreamOptions & {
    /** Only notes of this kind, from `defineNote`. Their `inputs` are then decoded and typed. */
    type: Type;
  },
): UseNoteStreamReturn<TypedNote<Type>>;
export function useNoteStream(options?: UseNoteStreamOptions): UseNoteStreamReturn;
export function useNoteStream(
  options: UseNoteStreamOptions & { type?: NoteDefinition } = {},
): UseNoteStreamReturn<StreamedNote | TypedNote> {
  const { accountId, status = "committed", since = 0, amountFilter, key = "default" } = options;
  const { miden, queryClient, scope } = useRuntime();
  const handled = useRead(() => ({
    key: ["handled", key],
    topics: ["handled"],
    read: () => getHandledNotes(miden, key),
  }));
  const script = useRead(() => {
    if (options.type === undefined) return null;
    const type = parseDefinition(options.type, "type");
    return {
      key: ["note-script", type.key],
      topics: [],
      read: async (backend) => ({ type, root: (await backend.part(NoteScripts).of(type)).root }),
    };
  });
  const typed = script.data;
  const { data, isLoading, error } = useRead((prefix) => {
    if (accountId === null) return null;
    const selection = parseFilter({ ...options, accountId, status }, prefix);
    const done = new Set(handled.data);
    const select = (entries: NoteEntry[]): NoteEntry[] =>
      selectNotes(entries, selection).filter(
        (note) =>
          !done.has(note.id) &&
          note.firstSeenAt >= since &&
          (options.type === undefined || (typed && typedInputsOf(note, typed.type, typed.root))) &&
          (amountFilter?.(note.assets[0]?.amount ?? 0n) ?? true),
      );
    return { ...notesRead, select };
  });
  const metadata = useAssetMap();
  // Until it is known what was handled, nothing may look new.
  const entries = handled.data && data;
  const trials = useRead((prefix) =>
    entries?.some(needsTrial)
      ? trialsRead(parseFilter({ accountId: accountId ?? undefined }, prefix).accountId)
      : null,
  ).data?.results;
  const takers = useRead(() => (entries?.some(needsTaker) ? takersRead : null));
  const notes = useMemo(
    () =>
      (entries ?? []).map((entry) => {
        const note = toStreamedNote(entry, miden.identity.prefix, metadata, trials, takers.data);
        return typed
          ? ({ ...note, type: typed.type, inputs: typedInputsOf(entry, typed.type, typed.root) } as TypedNote)
          : note;
      }),
    [entries, miden, metadata, trials, takers.data, typed],
  );
  const latestNotes = useLatest(notes);

  const mark = useCallback(
    (ids: string[]): void => {
      markNotesHandled(miden, key, ids).catch(console.error);
      queryClient.setQueryData<Held<string[]>>(
        [...scope, "handled", key],
        (known) => known && new Held([...(Held.open(known) ?? []), ...ids]),
      );
    },
    [miden, queryClient, scope, key],
  );
  return {
    notes,
    latest: notes.at(-1) ?? null,
    markHandled: useCallback((noteId) => mark([parseDigest(noteId, "noteId")]), [mark]),
    markAllHandled: useCallback(() => mark(idsOf(latestNotes.current)), [mark, latestNotes]),
    snapshot: useCallback(
      () => ({ ids: new Set(idsOf(latestNotes.current)), timestamp: steadyNow() }),
      [latestNotes],
    ),
    isLoading: accountId !== null && (isLoading || handled.isLoading || script.isLoading),
    error: error ?? handled.error ?? script.error ?? takers.error,
  };
}
