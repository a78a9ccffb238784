import type { Note } from "@miden-sdk/miden-sdk";
import type { NoteFlow } from "../values/assets";
import { privateNoteOf, type PrivateNote } from "./executed";
import { sdk } from "./load";
import { detailsOf, searchFile } from "./note-files";
import { termsOf } from "./notes";
import { fromAssets, take } from "./objects";
import type { Store } from "./store";
import { write } from "./tables/database";
import { noteStatusOf } from "./tables/rows";

/** The notes that a request names, which is all that is known of it without executing it. Each file finds its note on chain. */
export interface RequestNotes {
  outputs: (NoteFlow & { file: Uint8Array })[];
  promised: { id: string; file: Uint8Array }[];
  privateNotes: PrivateNote[];
}

export function flowOf(note: Note): NoteFlow {
  const { terms, price } = take(note.recipient(), termsOf);
  return {
    id: note.id().toString(),
    assets: fromAssets(note.assets().fungibleAssets()),
    party: terms?.target ?? null,
    isSwap: !!price,
  };
}

export function notesOfRequest(request: Uint8Array): RequestNotes {
  return take(sdk().TransactionRequest.deserialize(request), (parsed) => {
    const notes = parsed.expectedOutputOwnNotes();
    return {
      outputs: notes.map((note) => ({
        ...flowOf(note),
        file: searchFile(detailsOf(note), note.metadata().tag().asU32(), 0),
      })),
      promised: parsed.expectedFutureNotes().map(({ noteDetails, tag }) => ({
        id: noteDetails.id().toString(),
        file: searchFile(noteDetails, tag.asU32(), 0),
      })),
      privateNotes: notes.flatMap((note) => privateNoteOf(sdk().OutputNote.full(note))),
    };
  });
}

/** Takes out the notes that were expected in vain, with their tags. The caller holds the store lock. */
export function stopExpecting({ db }: Store, ids: string[]): Promise<void> {
  return write(db, ["inputNotes", "tags"], async (tx) => {
    const [notes, tags] = [tx.objectStore("inputNotes"), tx.objectStore("tags")];
    for (const id of ids) if (noteStatusOf(await notes.get(id)) === "expected") await notes.delete(id);
    const rows: { id: number; sourceNoteId: string }[] = await tags.getAll();
    for (const row of rows) if (ids.includes(row.sourceNoteId)) await tags.delete(row.id);
  });
}
