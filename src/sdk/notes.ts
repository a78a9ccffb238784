import type {
  ConsumableNoteRecord,
  InputNoteRecord,
  Note,
  NoteId,
  NoteRecipient,
} from "@miden-sdk/miden-sdk";
import { askedTagLength, storageModeOf, type HexId } from "../values/account-id";
import type { Asset } from "../values/assets";
import { toBase64, toLittleEndian } from "../values/bytes";
import { parseDigest } from "../values/words";
import { RecordCopies } from "./internals/note-records";
import { sdk } from "./load";
import { bytesOf, fromAssets, hexOf, take, toAccountId } from "./objects";
import { paymentNote, paymentTerms, rootOf, swapPrice, type PaymentTerms } from "./payments";
import type { Store } from "./store";
import { write } from "./tables/database";
import { readNoteRow, readTags } from "./tables/rows";

/** What a note's own script and inputs say. */
export interface NoteTerms {
  /** Null unless the note is a standard payment. */
  terms: PaymentTerms | null;
  /** Null unless it is a standard swap offer. */
  price: Asset[] | null;
}

export function termsOf(recipient: NoteRecipient): NoteTerms {
  const terms = paymentTerms(recipient);
  return { terms, price: terms ? null : swapPrice(recipient) };
}

/** A note that the store has received, as plain data beside the SDK's record. */
export interface StoredNote extends NoteTerms {
  id: string;
  record: InputNoteRecord;
  copies: RecordCopies;
  /** Unknown before a private note is seen on chain, and after someone else has spent it. */
  sender: HexId | null;
  tag: number | null;
  assets: Asset[];
  /** False also while its metadata is unknown. */
  isPublic: boolean;
  /** Its place in the chain, for notes first seen together. */
  position: number;
  /** The block that holds it, where the store has its proof. */
  block: number | null;
}

const NOTES_PER_BLOCK = 2 ** 16;

/** What any record says of its note. */
export function describeRecord(
  note: InputNoteRecord | ConsumableNoteRecord,
): Omit<StoredNote, "record" | "copies"> {
  const record = "inputNoteRecord" in note ? note.inputNoteRecord() : note;
  const metadata = record.metadata();
  const location = record.inclusionProof()?.location();
  return {
    id: record.id().toString(),
    sender: metadata ? hexOf(metadata.sender()) : null,
    tag: metadata?.tag().asU32() ?? null,
    isPublic: metadata?.noteType() === sdk().NoteType.Public,
    ...take(record.details(), (details) => ({
      assets: fromAssets(details.assets().fungibleAssets()),
      ...take(details.recipient(), termsOf),
    })),
    position: location ? location.blockNum() * NOTES_PER_BLOCK + location.nodeIndexInBlock() : 0,
    block: location?.blockNum() ?? null,
  };
}

export async function loadNotes({ connection }: Store, ids: string[]): Promise<StoredNote[]> {
  const { NoteFilter, NoteFilterTypes, NoteId } = sdk();
  const filter = new NoteFilter(
    NoteFilterTypes.List,
    ids.map((id) => NoteId.fromHex(id)),
  );
  return (await connection.withStore((client) => client.getInputNotes(filter))).map((loaded) => {
    const copies = new RecordCopies(loaded);
    const record = copies.record();
    return { ...describeRecord(record), record, copies };
  });
}

/** The account whose transaction the store has seen spend a note. */
export async function spenderOf(store: Store, { record }: StoredNote): Promise<HexId | undefined> {
  const transactionId = record.consumerTransactionId();
  return transactionId === undefined ? undefined : store.transactionAccount(transactionId);
}

/** When the SDK first stored the note, in milliseconds. 0 if that is unknown. */
export async function noteStoredAt({ db }: Store, id: string): Promise<number> {
  return Number((await readNoteRow(db, id))?.serializedCreatedAt) * 1000 || 0;
}

/** The tag for an address that asks to show less of its id than `accountTag` does. The node needs a network account's in full. */
export function askedTag(reference: unknown, id: HexId): number | undefined {
  const length = askedTagLength(reference) ?? TAG_LENGTH;
  if (length >= TAG_LENGTH || storageModeOf(id) === "network") return undefined;
  // A tag's first two bits tell its kind.
  return (accountTag(id) & (-1 << (30 - length))) >>> 0;
}

const TAG_LENGTH = 14;

/** The tag that payments to an account carry. It has 14 bits, so many accounts share it. */
export function accountTag(id: HexId): number {
  return sdk().NoteTag.withAccountTarget(toAccountId(id)).asU32();
}

/** The caller holds the store lock. */
export function setTagAdded({ connection }: Store, tag: number, isAdded: boolean): Promise<void> {
  return connection.withStore((client) =>
    isAdded ? client.addTag(String(tag)) : client.removeTag(String(tag)),
  );
}

/** A note by id, by record, or whole. */
export type NoteRef = string | NoteId | InputNoteRecord | ConsumableNoteRecord | Note | { id: string };

/** `bytes` is set when the caller gave the whole note, which then need not be in the store. */
export function parseNoteRef(reference: NoteRef, field: string): { id: string; bytes?: Uint8Array } {
  if (typeof reference !== "object" || reference === null) return { id: parseDigest(reference, field) };
  const note = "inputNoteRecord" in reference ? reference.inputNoteRecord() : reference;
  if ("id" in note && typeof note.id === "string") return { id: parseDigest(note.id, field) };
  if (!("id" in note) || typeof note.id !== "function") return { id: parseDigest(note, field) };
  return { id: parseDigest(note.id(), field), bytes: "serialize" in note ? note.serialize() : undefined };
}

/** A note with all that consuming it takes. */
export interface WholeNote extends NoteTerms {
  id: string;
  nullifier: string;
  bytes: Uint8Array;
  sender: HexId;
  assets: Asset[];
  scriptRoot: string;
  isPublic: boolean;
}

function describeNote(note: Note): WholeNote {
  return {
    id: note.id().toString(),
    nullifier: note.nullifier().toHex(),
    bytes: note.serialize(),
    sender: hexOf(note.metadata().sender()),
    scriptRoot: take(note.recipient(), rootOf),
    isPublic: note.metadata().noteType() === sdk().NoteType.Public,
    assets: fromAssets(note.assets().fungibleAssets()),
    ...take(note.recipient(), termsOf),
  };
}

/** The store's copy where that is whole, else `given`. */
export async function loadWholeNote(
  { connection }: Store,
  id: string,
  given?: Uint8Array,
): Promise<WholeNote | null> {
  const record = await connection.withStore((client) => client.getInputNote(id));
  const stored = record && take(record, () => record.metadata() && record.toNote());
  const note = stored ?? (given && sdk().Note.deserialize(given));
  return note ? take(note, describeNote) : null;
}

/** A note that does nothing, to keep another company in a rehearsal. */
export function idleNote(accountId: HexId): Uint8Array {
  return bytesOf(paymentNote({ from: accountId, to: accountId, assets: [], noteType: "private" }));
}

/** The tags that the app has added. */
export async function addedTags({ db }: Store): Promise<Set<number>> {
  return new Set((await readTags(db)).flatMap(({ tag, isAdded }) => (isAdded ? tag : [])));
}

/** The tag under which an expected note is awaited. */
export async function awaitedTag({ db }: Store, id: string): Promise<number | undefined> {
  return (await readTags(db)).find(({ noteId }) => noteId === id)?.tag;
}

/** A note that this store made. Null if it lacks the details. */
export async function loadSentNote({ connection }: Store, id: string): Promise<Note | null> {
  const sent = await connection.withStore((client) => client.getOutputNote(id));
  const recipient = sent.recipient();
  return recipient ? new (sdk().Note)(sent.assets(), sent.metadata(), recipient) : null;
}

export async function followsNotesOf({ db }: Store, id: HexId): Promise<boolean> {
  return (await readTags(db)).some(({ accountId }) => accountId === id);
}

/** Tracks an account's tag as the SDK does for an account that it holds. The caller holds the store lock. */
export async function followNotesOf(store: Store, id: HexId): Promise<void> {
  if (await followsNotesOf(store, id)) return;
  const row = { tag: toBase64(toLittleEndian(accountTag(id), 4)), sourceNoteId: "", sourceAccountId: id };
  await write(store.db, ["tags"], (tx) => tx.objectStore("tags").put(row));
}
