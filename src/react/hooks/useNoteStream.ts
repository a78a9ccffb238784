import { useCallback, useMemo } from "react";
import { getHandledNotes, markNotesHandled } from "../../core/notes/handled";
import type { NoteEntry } from "../../core/notes/read";
import { parseFilter, selectNotes, type NoteStatusFilter } from "../../core/notes/select";
import { toStreamedNote, typedInputsOf, type StreamedNote, type TypedNote } from "../../core/notes/stream";
import { findTakers, needsTaker, type Takers } from "../../core/notes/takers";
import { needsTrial } from "../../core/notes/trials";
import { NoteScripts, parseDefinition, type NoteDefinition } from "../../core/notes/typed";
import type { AccountRef } from "../../driver";
import { idsOf } from "../../values/lists";
import { steadyNow } from "../../values/time";
import { parseDigest } from "../../values/words";
import { useLatest, useRuntime } from "../context";
import { Held, useRead, type Read } from "../query";
import { notesRead, trialsRead, useAssetMap } from "../reads";

/** A note is listed if it passes every filter that is given. */
export interface UseNoteStreamOptions {
  status?: NoteStatusFilter;
  /** Only notes for this account. */
  accountId?: AccountRef;
  sender?: string | null;
  /** Only notes first seen at or after this time. */
  since?: number;
  excludeIds?: Set<string> | string[];
  amountFilter?: (amount: bigint) => boolean;
  /** Streams with the same key share what has been handled. */
  key?: string;
}

/** A note that is marked as handled leaves the list. */
export interface UseNoteStreamReturn<Streamed = StreamedNote> {
  /** Oldest first, without those handled. */
  notes: Streamed[];
  latest: Streamed | null;
  markHandled: (noteId: string) => void;
  markAllHandled: () => void;
  /** Pass these as `excludeIds` and `since` to get only what comes later. */
  snapshot: () => { ids: Set<string>; timestamp: number };
  isLoading: boolean;
  error: Error | null;
}

const takersRead: Read<Takers> = { key: ["takers"], topics: ["notes"], read: findTakers };

/**
 * Notes as messages, oldest first. Those marked as handled stay out, also after a reload. With a `type` from
 * `defineNote`, it gives only such notes, with their inputs decoded.
 *
 * @example
 * const { notes, markHandled } = useNoteStream({ sender: opponent });
 */
export function useNoteStream<Type extends NoteDefinition>(
  options: UseNoteStreamOptions & { type: Type },
): UseNoteStreamReturn<TypedNote<Type>>;
export function useNoteStream(options?: UseNoteStreamOptions): UseNoteStreamReturn;
export function useNoteStream(
  options: UseNoteStreamOptions & { type?: NoteDefinition } = {},
): UseNoteStreamReturn<StreamedNote | TypedNote> {
  const { status = "committed", since = 0, amountFilter, key = "default" } = options;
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
    const selection = parseFilter({ ...options, status }, prefix);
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
      ? trialsRead(parseFilter({ accountId: options.accountId }, prefix).accountId)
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
    isLoading: isLoading || handled.isLoading || script.isLoading,
    error: error ?? handled.error ?? script.error ?? takers.error,
  };
}
