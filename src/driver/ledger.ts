import type { RecordChange } from "../platform/records";
import type { Tables } from "../platform/tables";
import type { Envelope } from "../platform/transport";
import type { HexId } from "../values/account-id";
import type { Asset, NoteFlow } from "../values/assets";
import type { NoteStatus, TransactionStatus } from "../values/statuses";
import type {
  AccountHead,
  AccountSource,
  AccountState,
  HeaderEntry,
  Keystore,
  ParsedAccountFile,
  SignerRecipe,
  StoredState,
  WalletRecipe,
} from "./accounts";
import type { StoredNote, WholeNote } from "./notes";
import type { TransactionFilter, TransactionRecord } from "./objects";

/** What the SDK keeps in the store. Whoever changes it holds the store lock. */
export interface Ledger {
  /** The block that the store is synced to. */
  height(): Promise<number>;
  /** `summary` is for the client alone. A sync of a large store may spare the SDK the notes that are merely waiting. */
  sync(isLarge: boolean): Promise<{ height: number; changed: boolean; summary: Uint8Array }>;
  /** An unchanged map of `previous` stays the same object. With `hasGrown`, a transaction may have come without its state. */
  snapshot(previous?: Snapshot, hasGrown?: boolean): Promise<Snapshot>;

  /** Decodes nothing. */
  head(id: HexId): Promise<AccountHead | undefined>;
  account(id: HexId): Promise<AccountState | null>;
  accounts(): Promise<HeaderEntry[]>;
  /** Keys go to `keystore`, or else to the store, before their account is added. */
  addAccount(source: AccountSource, keystore?: Keystore): Promise<HexId>;
  /** What a recipe gives, without adding it. */
  deriveAccount(recipe: SignerRecipe | WalletRecipe): Promise<ParsedAccountFile>;
  /** An account's file, with these states beside the current one. Its keys come from `keystore`, or else from the store. */
  exportAccount(id: HexId, states: StoredState[], keystore?: Keystore): Promise<Uint8Array>;
  /** The states that the store has of an account, or the one in a checkpoint. */
  states(of: HexId | Checkpoint): Promise<StoredState[]>;
  /** Makes a serialized account a state that can be selected. */
  learnState(account: Uint8Array): Promise<StoredState>;
  /** A secret key that the store holds in the clear. */
  key(commitment: string): Promise<Uint8Array | undefined>;

  /** Of a note that the store has received, or with `"sent"` of one that it has made. */
  noteStatus(id: string, side?: "sent"): Promise<NoteStatus | undefined>;
  /** Null unless the store has all of it. */
  wholeNote(id: string, side?: "sent"): Promise<WholeNote | null>;
  notes(ids: string[]): Promise<StoredNote[]>;
  /** A note that the store already knows to be on chain is left alone. */
  importNote(source: NoteSource): Promise<void>;
  /** A note that came without its id has another name until it is found on chain. This takes either. */
  noteId(name: string): Promise<string>;
  /** With its proof once it has committed, and before that with the tag to find it by. Null if the store lacks its details. */
  exportNote(id: string, isCompact?: boolean): Promise<Uint8Array | null>;
  /** Every tag that a sync asks for, once for each reason. */
  tags(): Promise<TrackedTag[]>;
  /** Adds or removes a tag of the app's, or adds that of an account which the store does not hold. */
  track(tag: Omit<TrackedTag, "noteId">, isTracked: boolean): Promise<void>;

  transaction(
    id: string,
  ): Promise<{ accountId: HexId; status: TransactionStatus; block: number | null } | undefined>;
  /** Finds out what an `unread` filter asks for. */
  learnFilter(filter: TransactionFilter): Promise<void>;
  history(ids: string[]): Promise<HistoryEntry[]>;

  /** The names of all that the store has of one kind. */
  list(kind: "key" | "script" | "sent"): Promise<string[]>;
  /** Null if the store lacks it. An account comes with its current state and without its keys. */
  pack(kind: ParcelKind, name: string): Promise<Parcel | null>;
  /** What these states need beside their own `row`. */
  packContents(states: StoredState[]): Promise<Parcel>;

  /** What the store holds now of all that a transaction touches. It is taken before and after applying. */
  checkpoint(footprint: Footprint): Promise<Checkpoint>;
  /** Makes these changes and writes these records, all or nothing. */
  rewrite(steps: Rewrite[], records?: RecordChange[]): Promise<void>;
}

export interface Snapshot {
  /** Each one's commitment. */
  accounts: Map<HexId, string>;
  faucets: Set<HexId>;
  /** The accounts that are known to issue nothing. */
  wallets: Set<HexId>;
  /** The accounts whose state here is not the chain's. */
  locked: Set<HexId>;
  notes: Map<string, NoteStatus>;
  transactions: Map<string, TransactionStatus>;
}

export type NoteSource =
  /** One without a proof is searched for after `afterBlock`. */
  | { file: Uint8Array; afterBlock?: number }
  /** A public note, or one that the store expects in a block that it has passed. */
  | { id: string; afterBlock?: number }
  /** A private note in a known block. Without an envelope, the store expects it already. */
  | { id: string; tag: number; block: number; envelope: Envelope | null };

export interface TrackedTag {
  tag: number;
  /** What it is tracked for. It has neither if the app added it. */
  noteId?: string;
  accountId?: string;
}

export interface HistoryEntry {
  id: string;
  accountId: HexId;
  status: TransactionStatus;
  /** The block that it was executed at. */
  block: number;
  /** Past every block, unless it has committed. */
  committedIn: number;
  createdAt: number;
  record: TransactionRecord;
  /** Its notes, as far as the store still has them, and the nonce that it led to. The fee is apart, and null unless the record shows it. */
  details(): Promise<{ inputs: NoteFlow[]; outputs: NoteFlow[]; nonce: bigint; fee: bigint | null }>;
  /** The account's assets before and after it. Null unless the store still has both states. */
  assetsAround(): Promise<Asset[][] | null>;
}

/** What applying a transaction touches. */
export interface Footprint {
  transactionId: string;
  accountId: HexId;
  finalCommitment: string;
  inputNoteIds: string[];
  /** It ends with the notes of `create`, in their order, and leaves a fee out. */
  outputNoteIds: string[];
  /** Notes that another account is expected to make for this one, such as a swap's payback. */
  futureNoteIds: string[];
}

/** Plain data that the journal keeps, and only the driver reads. */
export type Checkpoint = object;

/** Rows that hold in any store of the chain, whatever block it has reached. */
export type Parcel = Tables;
/** `"sent"` is a note that the store has made, and `"spent"` one that it has received and that is consumed. */
export type ParcelKind = "account" | "transaction" | "sent" | "spent" | "script";

export type Rewrite =
  /** Adds what the store lacks, or knows less of. */
  | { kind: "add"; parcel: Parcel }
  /** Sets a transaction's status and nothing else. Without a block it is discarded. */
  | { kind: "decide"; transactionId: string; block: number | null }
  /** Takes an applied transaction out, or puts it back as committed in `block`. */
  | { kind: "undo"; footprint: Footprint; before: Checkpoint }
  | { kind: "redo"; footprint: Footprint; after: Checkpoint; block: number }
  /** Makes this the account's current state, unlocked. States that are not earlier are removed. */
  | { kind: "select"; state: StoredState }
  | { kind: "lock"; accountId: HexId }
  /** Deletes old states. Those in `needed` stay, and all after them. */
  | { kind: "prune"; accountId: HexId; needed: string[] }
  /** Takes out notes that will never commit: those that the store has made, or those that it expects. */
  | { kind: "forgetSent" | "forgetExpected"; noteIds: string[] }
  | { kind: "deleteKeys"; commitments: string[] };
