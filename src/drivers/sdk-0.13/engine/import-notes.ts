import type { NoteDetails } from "@miden-sdk/miden-sdk";
import type { Database } from "../../../platform/database";
import { write } from "../../../platform/tables";
import { failure } from "../../../values/errors";
import type { Connection } from "../../common/connection";
import { unseal } from "../envelopes";
import { sdk, type RawClient } from "../../common/load";
import type { LocatedNote, NoteRow } from "../../common/line";
import { rpcOf } from "../../common/network/node";
import { provenFile } from "../../common/note-transfer";
import { detailsOf } from "../../common/objects";
import { fileFromCommitted, searchFile } from "../note-files";
import { keepingPeaks } from "../tables/peaks";
import { noteStatusOf, readNoteRow, readTags } from "../../common/tables/rows";

function putBack(db: Database, id: string, row: NoteRow | undefined): Promise<unknown> {
  return write(db, ["inputNotes"], async (tx) => {
    const notes = tx.objectStore("inputNotes");
    return row ? notes.put(row) : notes.delete(id);
  });
}

/** Looks for a note by tag. With no tag known, those of the store's accounts and subscriptions are tried. */
async function search(
  db: Database,
  client: RawClient,
  details: NoteDetails,
  tag: number | undefined,
  afterBlock: number,
): Promise<void> {
  const id = details.id().toString();
  // Each import starts from the peaks, so they are put right between two.
  const load = (bytes: Uint8Array): Promise<unknown> =>
    keepingPeaks(db, () => client.importNoteFile(sdk().NoteFile.deserialize(bytes)));
  const tracked = await readTags(db);
  const ownTag = tag ?? tracked.find(({ noteId }) => noteId === id)?.tag;
  const tags =
    ownTag === undefined ? tracked.filter(({ noteId }) => !noteId).map((row) => row.tag) : [ownTag];
  const expected = await readNoteRow(db, id);
  for (const candidate of tags) {
    await load(searchFile(details, candidate, afterBlock));
    if (noteStatusOf(await readNoteRow(db, id)) !== "committed") continue;
    // A search does not check whether the note was spent since. An import with proof does, but panics unless it
    // changes the note's state, so the state is first set back.
    const file = provenFile((await client.getInputNote(id))!);
    await putBack(db, id, expected);
    await load(file);
    return;
  }
}

/** Imports a note file of any form. A note that the store already knows to be on chain is left alone. */
export async function importNote(
  connection: Connection,
  bytes: Uint8Array,
  afterBlock: number,
): Promise<void> {
  const db = await connection.database();
  const file = sdk().NoteFile.deserialize(bytes);
  const id = file.noteId().toString();
  const before = await readNoteRow(db, id);
  const status = noteStatusOf(before);
  if (status === "committed" || status === "processing" || status === "consumed") return;

  await connection.withChain(async (client) => {
    const details = file.noteDetails();
    if (!details) return void (await keepingPeaks(db, () => client.importNoteFile(file)));
    const tag = file.noteTag()?.asU32();
    // The first import only stores the details, so that they are safe whatever happens to the search.
    if (!before)
      await client.importNoteFile(
        sdk().NoteFile.deserialize(tag === undefined ? bytes : searchFile(details, tag, 0xffffffff)),
      );
    await search(db, client, details, tag, afterBlock);
  });
  if (noteStatusOf(await readNoteRow(db, id)) === "invalid") {
    await putBack(db, id, before);
    throw failure("INVALID_NOTE", "The note's proof does not match this chain.");
  }
}

/** Searches again for a stored note whose block a sync may already have passed. */
export async function findExpectedNote(
  connection: Connection,
  id: string,
  afterBlock: number,
): Promise<void> {
  const db = await connection.database();
  if (noteStatusOf(await readNoteRow(db, id)) !== "expected") return;
  await connection.withChain(async (client) =>
    search(db, client, (await client.getInputNote(id))!.details(), undefined, afterBlock),
  );
}

/** On a node this asks for one block, where the SDK's own search would walk every later one too. */
export async function importLocated(connection: Connection, located: LocatedNote): Promise<void> {
  const { id, tag, block, envelope } = located;
  const note = envelope && unseal(envelope);
  const details = note
    ? detailsOf(note)
    : (await connection.withStore((client) => client.getInputNote(id)))?.details();
  if (!details) return;
  if (connection.sandbox) return importNote(connection, searchFile(details, tag, 0), 0);
  const page = await rpcOf(connection.target.rpcUrl!).syncNotes(block - 1, undefined, [
    new (sdk().NoteTag)(tag),
  ]);
  const seen = page.notes().find((each) => each.noteId().toString() === id);
  if (seen) await importNote(connection, fileFromCommitted(details, block, seen), 0);
}
