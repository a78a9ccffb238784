import type { ConsumableNoteRecord, InputNoteRecord, Note, NoteRecipient } from "@miden-sdk/miden-sdk";
import type { NoteContents, NoteFacts, NoteRef, StoredNote, WholeNote } from "../../driver";
import { parseDigest } from "../../values/words";
import type { Context } from "./context";
import { RecordCopies } from "./internals/note-records";
import { line, type NoteRow } from "./line";
import { sdk } from "./load";
import { fromAssets, fromWord, hexOf, take } from "./objects";
import { kindOf, rootOf } from "./standard-notes";
import { keyOfRow, nameOfRow, readNoteRow, spentIn } from "./tables/rows";

const NOTES_PER_BLOCK = 2 ** 16;

function keyOf(record: InputNoteRecord): string {
  return take(record.details(), line().notes.keyOf);
}

function idOf(record: InputNoteRecord): string {
  return record.id()?.toString() ?? keyOf(record);
}

/** What any record says of its note. */
export function describeRecord(note: InputNoteRecord | ConsumableNoteRecord): NoteFacts {
  const record = "inputNoteRecord" in note ? note.inputNoteRecord() : note;
  const metadata = record.metadata();
  const sender = metadata ? hexOf(metadata.sender()) : null;
  const location = record.inclusionProof()?.location();
  return {
    id: idOf(record),
    sender,
    tag: metadata?.tag().asU32() ?? null,
    isPublic: metadata?.noteType() === sdk().NoteType.Public,
    networkTarget: line().notes.networkTargetOf?.(record),
    ...take(record.details(), (details) => ({
      assets: fromAssets(details.assets().fungibleAssets()),
      ...take(details.recipient(), (recipient) => kindOf(recipient, sender)),
    })),
    block: location?.blockNum() ?? null,
    position: location ? location.blockNum() * NOTES_PER_BLOCK + line().notes.indexOf(location) : 0,
  };
}

function contentsOf(recipient: NoteRecipient, note: InputNoteRecord | Note): NoteContents {
  return take(recipient, () => ({
    scriptRoot: rootOf(recipient),
    inputs: line().notes.inputsOf(recipient),
    serialNumber: fromWord(recipient.serialNum()),
    attachment: line().notes.readAttachment(note)?.values ?? null,
  }));
}

export function readContents(bytes: Uint8Array): NoteContents {
  return take(sdk().Note.deserialize(bytes), (note) => contentsOf(note.recipient(), note));
}

export async function loadNotes({ connection, db }: Context, ids: string[]): Promise<StoredNote[]> {
  const rows = (await Promise.all(ids.map((id) => readNoteRow(db, id)))).filter((row) => !!row);
  if (rows.length === 0) return [];
  const byName = new Map(rows.flatMap((row) => [keyOfRow(row), nameOfRow(row)].map((name) => [name, row])));
  const loaded = await connection.withStore((client) => line().notes.load(client, rows));
  return loaded.flatMap((each) => {
    // A sync may have given it its id since its row was read.
    const row = byName.get(idOf(each)) ?? byName.get(keyOf(each));
    return row ? describeStored(each, row) : [];
  });
}

function describeStored(loaded: InputNoteRecord, row: NoteRow): StoredNote {
  const copies = new RecordCopies(loaded);
  const record = copies.record();
  // An app's lists key their rows by this, also while the SDK has no id for the note.
  if (!record.id()) record.id = () => sdk().NoteId.fromHex(nameOfRow(row));
  let contents: NoteContents | undefined;
  return {
    ...describeRecord(record),
    record,
    expectedAs: keyOfRow(row),
    nullifier: () => record.nullifier(),
    spentBy: record.consumerTransactionId(),
    spentIn: spentIn(row),
    storedAt: async () => Number(row.serializedCreatedAt) * 1000 || 0,
    contents: () =>
      (contents ??= take(record.details(), (details) => contentsOf(details.recipient(), record))),
    consumableBy: (accounts) => copies.consumable(accounts),
  };
}

export function parseNoteRef(reference: NoteRef, field: string): { id: string; bytes?: Uint8Array } {
  if (typeof reference !== "object" || reference === null) return { id: parseDigest(reference, field) };
  const note = "inputNoteRecord" in reference ? reference.inputNoteRecord() : reference;
  if ("id" in note && typeof note.id === "string") return { id: parseDigest(note.id, field) };
  if (!("id" in note) || typeof note.id !== "function") return { id: parseDigest(note, field) };
  if (note instanceof sdk().InputNoteRecord) return { id: idOf(note) };
  return { id: parseDigest(note.id(), field), bytes: "serialize" in note ? note.serialize() : undefined };
}

export function describeNote(note: Note): WholeNote {
  const [metadata, envelope] = [note.metadata(), line().notes.seal(note)];
  const sender = hexOf(metadata.sender());
  return {
    id: note.id().toString(),
    nullifier: note.nullifier().toHex(),
    fingerprint: line().notes.fingerprintOf(note, envelope),
    envelope,
    bytes: note.serialize(),
    sender,
    tag: metadata.tag().asU32(),
    isPublic: metadata.noteType() === sdk().NoteType.Public,
    networkTarget: line().notes.networkTargetOf?.(note),
    assets: fromAssets(note.assets().fungibleAssets()),
    ...take(note.recipient(), (recipient) => ({
      scriptRoot: rootOf(recipient),
      ...kindOf(recipient, sender),
    })),
  };
}

export async function loadWholeNote(
  { connection, db }: Context,
  id: string,
  side?: "sent",
): Promise<WholeNote | null> {
  const row = await readNoteRow(db, id, side);
  if (!row) return null;
  const note = await connection.withStore(async (client) => {
    if (side) return line().notes.loadSent(client, row);
    const [record] = await line().notes.load(client, [row]);
    return record && take(record, () => record.metadata() && record.toNote());
  });
  return note ? take(note, describeNote) : null;
}
