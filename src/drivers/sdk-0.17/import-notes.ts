import type { InputNoteRecord, Note, NoteDetails, NoteFile } from "@miden-sdk/miden-sdk";
import type { Database } from "../../platform/database";
import { write } from "../../platform/tables";
import { failure } from "../../values/errors";
import type { Connection } from "../common/connection";
import type { LocatedNote, NoteRow } from "../common/line";
import { sdk, type RawClient } from "../common/load";
import { rpcOf } from "../common/network/node";
import { INPUT_STATE, keyOfRow, nameOfRow, noteStatusOf, readNoteRow, readTags } from "../common/tables/rows";
import { unseal } from "./envelopes";
import { commitmentOf } from "./headers";
import { expectedFile, namesIn } from "./note-files";
import { passedOver } from "./sandbox";

/** A search from here finds nothing, and asks the node nothing. */
const NO_BLOCK = 0xffffffff;

function keyOfNote(note: Note): string {
  const { NoteDetails } = sdk();
  return commitmentOf(new NoteDetails(note.assets(), note.recipient()));
}

/** The SDK finds a note by its id. Those that have none come with all others of their status. */
export async function loadRecords(client: RawClient, rows: NoteRow[]): Promise<InputNoteRecord[]> {
  const { NoteFilter, NoteFilterTypes, NoteId } = sdk();
  const nameless = rows.filter(({ noteId }) => !noteId);
  const kinds = new Set(
    nameless.map((row) => NoteFilterTypes[noteStatusOf(row) === "expected" ? "Expected" : "Consumed"]),
  );
  const ids = rows.flatMap(({ noteId }) => (noteId ? NoteId.fromHex(noteId) : []));
  const records = ids.length > 0 ? await client.getInputNotes(new NoteFilter(NoteFilterTypes.List, ids)) : [];
  const wanted = new Set(nameless.map(keyOfRow));
  for (const kind of kinds)
    for (const record of await client.getInputNotes(new NoteFilter(kind)))
      if (wanted.has(commitmentOf(record.details()))) records.push(record);
      else record.free();
  return records;
}

function changeRow(
  db: Database,
  key: string,
  change: (row?: NoteRow) => NoteRow | undefined,
): Promise<unknown> {
  return write(db, ["inputNotes"], async (tx) => {
    const notes = tx.objectStore("inputNotes");
    const row = change(await notes.get(key));
    return row ? notes.put(row) : notes.delete(key);
  });
}

/**
 * No search finds a note that the sandbox passes over, but its id does. The SDK looks up only the id of a whole note,
 * so that is stored first, with a stand-in for its proof. Gives whether it was such a note.
 */
async function importPassedOver(connection: Connection, name: string): Promise<boolean> {
  const note = await passedOver(connection, name);
  if (!note) return false;
  const { InputNote, NoteFile, NoteInclusionProof } = sdk();
  const db = await connection.database();
  const key = keyOfNote(note);
  await changeRow(db, key, () => undefined);
  await connection.withChain(async (client) => {
    const standIn = InputNote.authenticated(note, NoteInclusionProof.mockAtBlock(NO_BLOCK));
    await client.importNoteFile(NoteFile.fromInputNote(standIn));
    await client.importNoteFile(NoteFile.fromNoteId(note.id()));
    const located = await client.getInputNote(note.id().toString());
    await client.importNoteFile(NoteFile.fromInputNote(located!.toInputNote()));
  });
  await untrack(db, key);
  return true;
}

/** Looks for a note by tag. With no tag known, those of the store's accounts and subscriptions are tried. */
async function search(
  connection: Connection,
  details: NoteDetails,
  { id, tag, afterBlock }: { id?: string; tag?: number; afterBlock: number },
): Promise<void> {
  const [db, key] = [await connection.database(), commitmentOf(details)];
  if (await importPassedOver(connection, key)) return;
  const before = await readNoteRow(db, key);
  const [tracked, noteId] = [await readTags(db), before?.noteId ?? id];
  const ownTag = tag ?? tracked.find((each) => before && each.noteId === nameOfRow(before))?.tag;
  const tags = ownTag === undefined ? tracked.flatMap((each) => (each.noteId ? [] : each.tag)) : [ownTag];
  async function load(file: NoteFile): Promise<boolean> {
    await connection.withChain((client) => client.importNoteFile(file));
    if (noteStatusOf(await readNoteRow(db, key)) !== "expected") return true;
    // The SDK leaves the id out until the note commits, and drops it with each import.
    if (noteId) await changeRow(db, key, (row) => row && { ...row, noteId });
    return false;
  }
  // The first import only stores the details, so that they are safe whatever happens to the search.
  if (!before) await load(expectedFile(details, tag ?? 0, NO_BLOCK));
  for (const candidate of new Set(tags)) if (await load(expectedFile(details, candidate, afterBlock))) return;
}

/** Searches again for a stored note whose block a sync may already have passed. */
export async function findExpected(
  connection: Connection,
  id: string,
  afterBlock: number,
  tag?: number,
): Promise<void> {
  const row = await readNoteRow(await connection.database(), id);
  if (row?.stateDiscriminant !== INPUT_STATE.expected) return;
  const [record] = await connection.withStore((client) => loadRecords(client, [row]));
  await search(connection, record!.details(), { tag, afterBlock });
}

async function isOnChain(db: Database, name: string): Promise<boolean> {
  return ["committed", "processing", "consumed"].includes(noteStatusOf(await readNoteRow(db, name))!);
}

/** Notes with equal details share one row. Gives whether this note's is held by another that is yet to be spent. */
async function wouldDisplace(connection: Connection, id: string): Promise<boolean> {
  const [db, { rpcUrl }] = [await connection.database(), connection.target];
  const [fetched] = rpcUrl ? await rpcOf(rpcUrl).getNotesById([sdk().NoteId.fromHex(id)]) : [];
  const note = fetched?.note;
  const key = note ? keyOfNote(note) : await readNoteRow(db, id, "sent").then((row) => row && keyOfRow(row));
  return !!key && ["committed", "processing"].includes(noteStatusOf(await readNoteRow(db, key))!);
}

export async function importFile(
  connection: Connection,
  bytes: Uint8Array,
  afterBlock: number,
): Promise<void> {
  const [db, { key, id }] = [await connection.database(), namesIn(bytes)];
  const name = (key ?? id)!;
  const before = await readNoteRow(db, name);
  if ((await isOnChain(db, name)) || (await importPassedOver(connection, name))) return;
  const file = sdk().NoteFile.deserialize(bytes);
  // A file that was made without a tag has 0.
  if (!file.noteId())
    return search(connection, file.noteDetails()!, {
      id,
      tag: file.noteTag()?.asU32() || undefined,
      afterBlock,
    });
  if (!key && before) return findExpected(connection, name, afterBlock);
  if (!key && (await wouldDisplace(connection, name))) return;

  // The SDK would keep what an expected row lacks: the attachments, and a nullifier to check.
  const putBack = (): Promise<unknown> => changeRow(db, key!, () => before);
  if (before) await changeRow(db, key!, () => undefined);
  try {
    await connection.withChain((client) => client.importNoteFile(file));
  } catch (error) {
    if (before) await putBack();
    throw error;
  }
  const status = noteStatusOf(await readNoteRow(db, name));
  if (status === "invalid") {
    await putBack();
    throw failure("INVALID_NOTE", "The note's proof does not match this chain.");
  }
  if (before && status !== "unverified") await untrack(db, key!);
}

function untrack(db: Database, key: string): Promise<unknown> {
  return write(db, ["tags"], async (tx) => {
    const tags = tx.objectStore("tags");
    return Promise.all((await tags.index("sourceNoteId").getAllKeys(key)).map((row) => tags.delete(row)));
  });
}

export async function importLocated(
  connection: Connection,
  { id, tag, block, envelope }: LocatedNote,
): Promise<void> {
  const details = envelope && unseal(envelope);
  if (!details) return findExpected(connection, id, block, tag);
  if (!(await isOnChain(await connection.database(), commitmentOf(details))))
    await search(connection, details, { id, tag, afterBlock: block });
}
