/** A note's `id` is the key of every record about it. While a note has none, the driver gives it a name of that shape. */
import type { Envelope } from "../platform/transport";
import type { HexId } from "../values/account-id";
import type { Asset } from "../values/assets";
import type { NoteVisibility } from "../values/options";
import type { WordValue } from "../values/words";
import type { ConsumableNoteRecord, InputNoteRecord, Note, NoteId } from "./objects";

/** Who can consume a standard payment, and from which block. A height of 0 means none. */
export interface PaymentRules {
  /** Null if the note names no valid account. */
  target: HexId | null;
  timelockHeight: number;
  /** Who can take it back. Null while that is unknown. */
  reclaimer: HexId | null;
  recallHeight: number;
}

/** What a standard script says of its note. Both are null for any other script. */
export interface NoteKind {
  payment: PaymentRules | null;
  /** What a swap offer asks for. */
  price: Asset[] | null;
  /** Set if that offer can be filled in part. */
  order?: { orderId: string; maker: HexId; leastFill: bigint };
}

export interface NoteFacts extends NoteKind {
  id: string;
  /** Unknown before a private note is seen on chain, and after someone else has spent it. */
  sender: HexId | null;
  tag: number | null;
  assets: Asset[];
  /** False also while its metadata is unknown. */
  isPublic: boolean;
  /** The network account for which the node is to consume it. Only 0.17 tells. */
  networkTarget?: HexId;
  /** The block that has it. Null before that, and where someone else has spent it. */
  block: number | null;
  /** Its place in the chain, for notes first seen together. */
  position: number;
}

/** A note that the store has received. */
export interface StoredNote extends NoteFacts {
  /** The name that it had while it was only expected. */
  expectedAs: string;
  record: InputNoteRecord;
  /** When the SDK first stored it, in milliseconds. 0 if that is unknown. */
  storedAt(): Promise<number>;
  /** The transaction of this store that has spent it. */
  spentBy: string | undefined;
  /** The block in which any other transaction has. */
  spentIn: number | undefined;
  /** Missing while the driver cannot know it. */
  nullifier(): string | undefined;
  /** These two give the same object each time. */
  contents(): NoteContents;
  consumableBy(accounts: readonly HexId[]): ConsumableNoteRecord;
}

export interface NoteContents extends Omit<Recipient, "script"> {
  scriptRoot: string;
  attachment: bigint[] | null;
}

/** A note with all that consuming it takes. */
export interface WholeNote extends NoteKind {
  id: string;
  nullifier: string;
  /** Tells it from a look-alike, which may share its id. Only `findNotes` reads it. */
  fingerprint: string;
  bytes: Uint8Array;
  envelope: Envelope;
  sender: HexId;
  tag: number;
  assets: Asset[];
  scriptRoot: string;
  isPublic: boolean;
  networkTarget?: HexId;
}

/** What decides who can consume a note. */
export interface Recipient {
  serialNumber: WordValue;
  /** Serialized. */
  script: Uint8Array;
  inputs: bigint[];
}

interface NewNoteBase {
  from: HexId;
  assets: Asset[];
  noteType: NoteVisibility;
  serialNumber: WordValue;
  /** The tag that the payee's address asks for, in place of the usual one. */
  askedTag?: number;
}

export interface Payment extends NewNoteBase {
  to: HexId;
  recallHeight?: number;
  timelockHeight?: number;
  /** Values, or the request that the node consume the note for `to`. */
  attachment?: bigint[] | "network";
}

export interface CustomNote extends NewNoteBase, Recipient {
  tag: number;
  /** The network account for which the node is to consume it. */
  networkTarget?: HexId;
  /** Values that follow that request. */
  attachment?: bigint[];
}

/** The same description always gives the same note. */
export type NewNote = Payment | CustomNote;

export interface PrivateNote {
  noteId: string;
  tag: number;
  /** Who a standard payment is for. Null for any other note. */
  target: HexId | null;
  envelope: Envelope;
}

/** A note by id, by record, or whole. */
export type NoteRef = string | NoteId | InputNoteRecord | ConsumableNoteRecord | Note | { id: string };

/** What is attached to a note. */
export interface NoteAttachmentData {
  /** Padded with zeros to a multiple of four. */
  values: bigint[];
  kind: "word" | "array";
}
