import type { ConsumableNoteRecord, InputNoteRecord, Note } from "@miden-sdk/miden-sdk";
import type { NoteContents, NoteFacts, NoteRef, StoredNote, WholeNote } from "../../driver";
import { toHex } from "../../values/bytes";
import { parseDigest } from "../../values/words";
import { readAttachment } from "./attachments";
import type { Context } from "./context";
import { seal } from "./envelopes";
import { RecordCopies } from "./internals/note-records";
import { sdk } from "./load";
import { fromAssets, fromWord, hexOf, take } from "./objects";
import { inputsOf, kindOf, rootOf } from "./standard-notes";
import { outputNoteStatus, readNoteRow } from "./tables/rows";

const NOTES_PER_BLOCK = 2 ** 16;

/** What any record says of its note. */
export function describeRecord(note: InputNoteRecord | ConsumableNoteRecord): NoteFacts {
  const record = "inputNoteRecord" in note ? note.inputNoteRecord() : note;
  const metadata = record.metadata();
  const sender = metadata ? hexOf(metadata.sender()) : null;
  const location = record.inclusionProof()?.location();
  return {
    id: record.id().toString(),
    sender,
    tag: metadata?.tag().asU32() ?? null,
    isPublic: metadata?.noteType() === sdk().NoteType.Public,
    ...take(record.details(), (details) => ({
      assets: fromAssets(details.assets().fungibleAssets()),
      ...take(details.recipient(), (recipient) => kindOf(recipient, sender)),
    })),
    position: location ? location.blockNum() * NOTES_PER_BLOCK + location.nodeIndexInBlock() : 0,
  };
}

function contentsOf(record: InputNoteRecord): NoteContents {
  return take(record.details(), (details) =>
    take(details.recipient(), (recipient) => ({
      scriptRoot: rootOf(recipient),
      inputs: inputsOf(recipient),
      serialNumber: fromWord(recipient.serialNum()),
      attachment: readAttachment(record)?.values ?? null,
    })),
  );
}

export async function loadNotes({ connection, db }: Context, ids: string[]): Promise<StoredNote[]> {
  const { NoteFilter, NoteFilterTypes, NoteId } = sdk();
  const filter = new NoteFilter(
    NoteFilterTypes.List,
    ids.map((id) => NoteId.fromHex(id)),
  );
  return (await connection.withStore((client) => client.getInputNotes(filter))).map((loaded) => {
    const copies = new RecordCopies(loaded);
    const record = copies.record();
    const facts = describeRecord(record);
    let contents: NoteContents | undefined;
    return {
      ...facts,
      record,
      expectedAs: facts.id,
      nullifier: () => record.nullifier(),
      spentBy: record.consumerTransactionId(),
      storedAt: async () => Number((await readNoteRow(db, facts.id))?.serializedCreatedAt) * 1000 || 0,
      contents: () => (contents ??= contentsOf(record)),
      consumableBy: (accounts) => copies.consumable(accounts),
    };
  });
}

export function parseNoteRef(reference: NoteRef, field: string): { id: string; bytes?: Uint8Array } {
  if (typeof reference !== "object" || reference === null) return { id: parseDigest(reference, field) };
  const note = "inputNoteRecord" in reference ? reference.inputNoteRecord() : reference;
  if ("id" in note && typeof note.id === "string") return { id: parseDigest(note.id, field) };
  if (!("id" in note) || typeof note.id !== "function") return { id: parseDigest(note, field) };
  return { id: parseDigest(note.id(), field), bytes: "serialize" in note ? note.serialize() : undefined };
}

/** An id leaves the metadata out. A node shows the commitment to both, and a serialized chain holds the header. */
export function describeNote(note: Note): WholeNote {
  const [metadata, envelope] = [note.metadata(), seal(note)];
  const sender = hexOf(metadata.sender());
  return {
    id: note.id().toString(),
    nullifier: note.nullifier().toHex(),
    fingerprint: `${note.commitment().toHex()}/${toHex(envelope.header)}`,
    envelope,
    bytes: note.serialize(),
    sender,
    tag: metadata.tag().asU32(),
    isPublic: metadata.noteType() === sdk().NoteType.Public,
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
  const note = await connection.withStore(async (client) => {
    if (!side) {
      const record = await client.getInputNote(id);
      return record && take(record, () => record.metadata() && record.toNote());
    }
    const sent = (await outputNoteStatus(db, id)) && (await client.getOutputNote(id));
    return sent?.recipient() && new (sdk().Note)(sent.assets(), sent.metadata(), sent.recipient()!);
  });
  return note ? take(note, describeNote) : null;
}
