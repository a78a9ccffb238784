/** What one SDK line adds to the code in this folder, which is true of them all. */
import type {
  Account,
  AccountBuilder,
  AccountComponent,
  AccountFile,
  AccountHeader,
  AccountStorage,
  AccountStorageRequirements,
  AuthSecretKey,
  BasicFungibleFaucetComponent,
  ExecutedTransaction,
  FeltArray,
  ForeignAccount,
  InputNoteRecord,
  Note,
  NoteAssets,
  NoteAttachment,
  NoteDetails,
  NoteFile,
  NoteLocation,
  NoteMetadata,
  NoteRecipient,
  NoteScript,
  OutputNote,
  TransactionFilter,
  TransactionId,
  TransactionProver,
  TransactionRequest,
  TransactionRequestBuilder,
  TransactionSummary,
  Word,
} from "@miden-sdk/miden-sdk";
import type { IDBPTransaction } from "idb";
import type {
  BridgeOut,
  Chain,
  ClientHost,
  ContractRecipe,
  CustomNote,
  FaucetRecipe,
  FeeRules,
  FilterDescription,
  ForeignCall,
  Header,
  Ledger,
  Network,
  NoteAttachmentData,
  NoteKind,
  NotePage,
  NoteSource,
  Offer,
  OrderForms,
  Protocol,
  SignerRecipe,
  Source,
  TokenTexts,
  WalletRecipe,
} from "../../driver";
import type { Database } from "../../platform/database";
import type { Message } from "../../platform/grpc";
import type { Row, Tables, Writing } from "../../platform/tables";
import type { Envelope, Transport } from "../../platform/transport";
import type { Restorable } from "../../platform/records";
import type { HexId } from "../../values/account-id";
import type { Asset } from "../../values/assets";
import type { Bytes } from "../../values/bytes";
import type { SchemeNumber, StorageMode } from "../../values/options";
import type { Connection } from "./connection";
import type { Context } from "./context";
import type { RawClient } from "./load";

export interface Line {
  version: string;
  protocol: Protocol;
  clients: Clients;
  accounts: AccountForms;
  notes: NoteForms;
  transactions: TransactionForms;
  tables: TableLayout;
  node: NodeCalls;
  /** What 0.13 lacks. */
  network?(connection: Connection): Network;
  orders?: OrderForms;
  bridgeNote?(out: BridgeOut): CustomNote;
}

export type KeyCallback = (publicKey: Uint8Array, data?: Uint8Array) => Promise<unknown>;

/**
 * How each of the SDK's client methods is served.
 * - `atOnce`: it returns without waiting, from a client that is never busy.
 * - `read`: it needs only the store, and takes no lock.
 * - `write`: it runs under the store lock, and every hook is updated afterwards.
 * - `readsKeys`, `writesKeys`: the same two, with the keys in the vault if there is one.
 * - `runtime`: it needs the journal, the workers, the signer or the transport, so the driver implements it.
 * - `refused`: it would go around the guard or the journal.
 * - `hidden`: it sets a client up, which is the provider's business.
 */
export type Serving =
  "atOnce" | "read" | "write" | "readsKeys" | "writesKeys" | "runtime" | "refused" | "hidden";

export type Methods = Record<string, (...args: never[]) => unknown>;

export interface Clients {
  /** Runs once on each thread, when the SDK has loaded. */
  prepare?(): void;
  /** It is not open yet. */
  create(): Promise<RawClient>;
  openWithKeystore(
    client: RawClient,
    place: [rpcUrl: string, transportUrl: undefined, seed: Uint8Array | undefined, storeName: string],
    callbacks: [getKey: KeyCallback, insertKey: KeyCallback, sign: KeyCallback],
  ): Promise<unknown>;
  /** The caller holds the store lock. */
  sync(connection: Connection, isLarge: boolean): ReturnType<Ledger["sync"]>;
  /** Undoes what a call that was cut short did to the store. */
  repair?(db: Database): Promise<void>;
  /** Whether the embedded chain takes a transaction without a proof. */
  skipsProofs: boolean;
  /** How many blocks a sandbox's client may make before it is replaced. */
  blocksPerClient: number;
  /** The SDK's own dump of the store. */
  dump(connection: Connection): Promise<unknown>;
  methods: Record<string, Serving>;
  /** The methods that only this line has, or has so. `shared` holds the others. */
  ownMethods(store: Context, host: ClientHost, shared: Methods): Methods;
}

export interface AccountForms {
  commitmentOf(account: Account | AccountHeader): string;
  storageOf(account: Account): AccountStorage;
  isFaucet(account: Account): boolean;
  isSlowToProve(storage: AccountStorage): boolean;
  isNetwork(account: Account): boolean;
  textsOf?(faucet: BasicFungibleFaucetComponent): TokenTexts;
  /** What authenticates a network account, where that takes components. They include the wallet. */
  networkParts?(network: NonNullable<ContractRecipe["network"]>, feeAssetId: HexId): AccountComponent[];
  supplyOf(account: Account, faucet: BasicFungibleFaucetComponent): bigint;
  /** The SDK's number for it. */
  schemeOf(scheme: SchemeNumber): number;
  builder(seed: Uint8Array, storageMode: StorageMode, type: SignerRecipe["accountType"]): AccountBuilder;
  /** Makes an account in `scratch`, with its key in memory only. `seed` is for a faucet. */
  draft(scratch: Connection, recipe: WalletRecipe | FaucetRecipe, seed?: Uint8Array): Promise<Draft>;
  /** Stores it, and dials nothing. */
  add(client: RawClient, account: Account, overwrite: boolean): Promise<void>;
  /** The SDK's file has neither a constructor nor an accessor for its keys. */
  fileOf(scratch: Connection, account: Account, keys: AuthSecretKey[]): Promise<Uint8Array>;
  keysOf(file: AccountFile): AuthSecretKey[];
  /** What can follow a file without troubling the SDK, and the way back. */
  toTail(bytes: Uint8Array): Uint8Array;
  fromTail(tail: Uint8Array): Uint8Array;
  /** For an SDK that cannot read an account which has two equal maps. */
  twinMaps?: {
    error(field: string, first: string, second: string): Error;
    refuse(account: Account, field: string): void;
    isFailure(error: unknown): boolean;
    despite<T>(connection: Connection, work: () => Promise<T>): Promise<T>;
  };
}

export interface Draft {
  account: Account;
  keys: AuthSecretKey[];
}

export type LocatedNote = Extract<NoteSource, { tag: number }>;

/** A payment's terms as its script has them. `reclaimer` is missing where that is the sender. */
export interface PaymentTerms {
  target: HexId | null;
  reclaimer?: HexId | null;
  recallHeight: number;
  timelockHeight: number;
}

export interface NoteForms {
  hash(felts: FeltArray): Word;
  recipient(serialNumber: Word, script: NoteScript, inputs: FeltArray): NoteRecipient;
  inputsOf(recipient: NoteRecipient): bigint[];
  note(assets: NoteAssets, metadata: NoteMetadata, recipient: NoteRecipient, attachment: Attached): Note;
  attachmentOf(values: bigint[]): NoteAttachment;
  readAttachment(note: InputNoteRecord | Note): NoteAttachmentData | null;
  indexOf(location: NoteLocation): number;

  /** The inputs of P2ID, or with heights of P2IDE. */
  paymentInputs(to: HexId, timed?: { from: HexId; recallHeight: number; timelockHeight: number }): bigint[];
  /** Null if their number is wrong. */
  readPayment(inputs: bigint[], isTimed: boolean): PaymentTerms | null;
  /** Null for an offer that wants no fungible asset. */
  readPrice(inputs: bigint[]): Asset | null;

  /** What a partial swap says of itself. Null for any other note. */
  readOrder?(root: string, recipient: NoteRecipient): Omit<NoteKind, "payment"> | null;
  networkTargetOf?(note: Note | InputNoteRecord): HexId | undefined;
  /** The key of a note's row. It is also its name while it has no id. */
  keyOf(details: NoteDetails): string;
  fingerprintOf(note: Note, envelope: Envelope): string;
  seal(note: Note): Envelope;
  /** The id that its sender claims. */
  idOf(envelope: Envelope): string;
  /** Null for garbage, which anyone can post. */
  tagOn(envelope: Envelope): number | null;

  /** The records of these rows. */
  load(client: RawClient, rows: NoteRow[]): Promise<InputNoteRecord[]>;
  /** Whole, from a row that this store's own transaction has made. */
  loadSent(client: RawClient, row: NoteRow): Promise<Note | undefined>;

  /** With its proof. */
  exportSent(client: RawClient, id: string): Promise<NoteFile>;

  /** The version of the compact form, and the bytes that a file has of a script. */
  compact: { version: number; bytesOf(script: NoteScript): Uint8Array };
  /** The id that a file's note has or will have. */
  idIn(file: Uint8Array): string;
  /** A file that makes the SDK search by tag. A tag is shared, so the node does not learn which note is wanted. */
  searchFile(details: NoteDetails, tag: number, whole?: Note): Uint8Array;
  /** A note that the store already knows to be on chain is left alone. */
  importFile(connection: Connection, file: Uint8Array, afterBlock: number): Promise<void>;
  /** Searches again for a stored note whose block a sync may already have passed. */
  findExpected(connection: Connection, id: string, afterBlock: number): Promise<void>;
  importLocated(connection: Connection, note: LocatedNote): Promise<void>;
}

/** Values, and the network account for which the node is to consume the note. */
export interface Attached {
  values: bigint[];
  target?: HexId;
}

/** Where a run ends: at the signature that it asks for, or past it. */
export type Ending = TransactionSummary | ExecutedTransaction;

export type FeeMark = Pick<FeeRules, "assetId" | "least">;

export interface Serialized {
  serialize(): Uint8Array;
  free(): void;
}

/** A script has no serialized form, so it goes to a worker as its source. */
export interface Program {
  accountId: HexId;
  source: Source;
  foreignAccounts: ForeignCall[];
}

export interface TransactionForms {
  withOutputs(builder: TransactionRequestBuilder, notes: Note[]): TransactionRequestBuilder;
  /** For a request that has no script. */
  withExpiry(store: Context, builder: TransactionRequestBuilder, blocks: number): TransactionRequestBuilder;
  /** The end of a serialized request that has no expiry and nothing after it, from its list of foreign accounts on. */
  plainEnd: number[];
  offer(store: Context, offer: Offer): Promise<TransactionRequest>;
  /** The recipients that consuming a standard note takes, where the SDK does not supply them. */
  expectedBy?(note: Note): NoteRecipient[];
  foreignParts(account: ForeignAccount): [id: HexId, storage: AccountStorageRequirements];

  /** With `signs`, the client has the account's key. */
  runToEnd(client: RawClient, id: HexId, request: TransactionRequest, signs: boolean): Promise<Ending>;
  storageChange(ending: Ending): Serialized & { isEmpty(): boolean };
  /** Whether the change only repeats what the store has, where the SDK lets that be read. False may mean unknown. */
  keepsStorage?(connection: Connection, id: HexId, ending: Ending): Promise<boolean>;
  /** Negative for what has left. */
  assetChanges(connection: Connection, ending: Ending): Promise<Asset[]>;
  nonFungiblesOut(ending: Ending): number;
  /** What a serialized result has just before its cycle counts. */
  changesOf(executed: ExecutedTransaction): Serialized;
  /** The fee, if the last of a finished transaction's notes is one. */
  feeAmong(outputs: OutputNote[], fee: FeeMark): bigint | null;
  /** Whether it is a note with which authentication pays a network account its price. */
  isSponsorship?(output: OutputNote): boolean;
  /** The fee, where it is no note. */
  feeIn?(result: Uint8Array, executed: ExecutedTransaction): bigint;

  /** Where the SDK can leave a proof to a function. */
  proverOf?(prove: (inputs: Uint8Array) => Promise<Uint8Array>): TransactionProver;

  /** Where the SDK has view calls. */
  runProgram?(connection: Connection, program: Program): Promise<bigint[]>;

  /** Null if this SDK cannot make one after all. */
  idOf(id: string): TransactionId | null;
  describeFilter(filter: TransactionFilter): FilterDescription;
  learnFilter?(store: Context, filter: TransactionFilter): Promise<void>;
}

/** One state of an account. A line may add to it. */
export type AccountRow = {
  id: HexId;
  nonce: string;
  accountCommitment: string;
  locked: boolean;
};

/** A line keys it by one of its first two columns. */
export type NoteRow = {
  noteId?: string;
  detailsCommitment?: string;
  nullifier?: string;
  state: Uint8Array;
  stateDiscriminant: number;
  serializedCreatedAt: string;
};

/** A wallet can issue nothing. Of any other account, that is not known. */
export type AccountKind = "faucet" | "wallet" | "other";

export type Check = (value: unknown) => boolean;

export interface TableLayout {
  /** The Dexie version of the newest store that the SDK knows. */
  schema: number;
  columns: Record<string, Record<string, Check>>;
  /** The table with the accounts' current states, the one with the height, and the column that keys a note. */
  heads: string;
  height: string;
  noteKey: "noteId" | "detailsCommitment";
  /** The tables that hold accounts' states, and among them those whose rows many states can share. */
  stateTables: string[];
  contentTables: string[];
  /** A store as the SDK creates it. */
  empty: Tables;
  /** The driver's own records. */
  collections: Restorable[];

  readHead(db: Database, id: HexId): Promise<AccountRow | undefined>;
  readStates(db: Database, id: HexId): Promise<AccountRow[]>;
  readState(db: Database, id: HexId, commitment: string): Promise<AccountRow | undefined>;
  /** The one state of a store that holds no other. */
  stateIn(tables: Tables): AccountRow;
  /** What executing from a state takes, without keys. The caller holds the store lock. */
  copyAccount(db: Database, state: AccountRow | undefined): Promise<Tables>;
  /** The other rows by which the SDK knows an account: that it follows it, and which keys it uses. */
  linksOf(db: Database, id: HexId): Promise<Tables>;
  /** The transaction has the state tables open. */
  kindOf(tx: IDBPTransaction<unknown, string[]>, id: HexId): Promise<AccountKind>;

  dropState(tx: Writing, id: HexId, commitment: string): Promise<void>;
  /** Puts a state back, and lifts the lock that the SDK sets on meeting a state it does not know. */
  restoreState(tx: Writing, state: AccountRow): Promise<void>;
  /** The same, after removing those that are not earlier. */
  selectState(tx: Writing, state: AccountRow): Promise<void>;
  lock(tx: Writing, id: HexId): Promise<void>;
  /** `pick` is given the account's commitments, oldest first, and says how many to delete. */
  prune(tx: Writing, id: HexId, pick: (commitments: string[]) => number, atLeast: number): Promise<void>;

  /** Adds the store's states of these accounts to the backup's, and gives those for which that has no room. */
  carryStates(backup: Tables, store: Tables, ids: HexId[]): AccountRow[];
  /** Words among which are the commitments of these accounts' keys: those in slots, and those in maps. */
  wordsOf(tables: Tables, ids: HexId[]): { slots: unknown[]; inMaps: unknown[] };

  accountOf(transaction: Row): HexId;
  /** A transaction's serialized status. Without a block it is discarded. */
  status(block: number | null, now: number): Uint8Array;
  blockIn(status: Uint8Array): number;
  /** The block of a note that another store has spent. */
  spentIn(row: NoteRow): number;
  /** What tells the chain of this first header from another. */
  chainOf(header: Uint8Array): string;
  feeRules(store: Pick<Context, "db" | "builder" | "connection">, genesis: Uint8Array): Promise<FeeRules>;
}

export interface NodeCalls {
  /** The gRPC service. */
  service: string;
  /** The same as `chainOf`, from the node's message. Null if that is no header. */
  chainIn(header: Message): string | null;
  /** Changes a request of the SDK's. Null if it needs no change. */
  mend?(method: string, request: Uint8Array): Bytes | null;
  /** The call that a sync repeats until it has reached the tip, and how far a reply has come. */
  paging: { method: string; read(reply: Message): { block: number; tip: number } };
  commitmentOf(rpcUrl: string, id: HexId): ReturnType<Chain["commitmentOf"]>;
  /** The account's transactions in the blocks after `after`, each with its block, and the last block that this covers. */
  includedSince(
    rpcUrl: string,
    id: HexId,
    after: number,
  ): Promise<{ blocks: Map<string, number>; tip: number }>;
  headersIn(rpcUrl: string, block: number): Promise<Header[]>;
  /** `commitment` starts the fingerprint of that very note. */
  findNotes(rpcUrl: string, ids: string[]): Promise<{ id: string; commitment: string; block: number }[]>;
  /** By nullifier, its block. */
  findSpent(rpcUrl: string, from: number, to: number, nullifiers: string[]): Promise<Map<string, number>>;
  scanNotes(rpcUrl: string, afterBlock: number, tags: number[]): Promise<NotePage>;
  transport(url: string, db: Database, rpcUrl: string): Transport;
}

let chosen: Line | undefined;

/** A thread serves one line, that of the installed SDK. */
export function chooseLine(given: Line): void {
  chosen = given;
}

export function line(): Line {
  return chosen!;
}
