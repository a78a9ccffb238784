import type { HexId } from "../values/account-id";
import type { WordInput } from "../values/words";
import type { AccountRef, Keystore } from "./accounts";
import type { Executed, Proof, Prover } from "./executor";
import type {
  AccountStorageRequirements,
  AdviceInputs,
  FeltArray,
  ForeignAccount,
  TransactionRequest,
  TransactionScript,
  WasmWebClient,
  WebClient,
} from "./objects";

/** The result is the 16-element stack, top first. */
export type ViewCall = (
  accountId: AccountRef,
  script: TransactionScript,
  adviceInputs?: AdviceData | AdviceInputs,
  foreignAccounts?: ForeignAccountInput[] | { length(): number; get(index: number): ForeignAccount },
) => Promise<FeltArray>;

/** The installed SDK's client interface. These three members are the same on every SDK. */
export type MidenClient = {
  /** The name of this client's IndexedDB database. */
  storeIdentifier(): string;
  /** The client itself, for code that reaches past the SDK's wrapper to its WASM client. */
  readonly wasmWebClient: MidenClient;
  executeProgram: ViewCall;
} & WebClient &
  WasmWebClient;

/** What the client asks of the runtime, so that its calls keep to the locks, the journal and the vault. */
export interface ClientHost {
  prover(): Prover;
  onChange(listener: () => void): () => void;
  accountId(reference: unknown, field: string): HexId;
  lock<T>(name: "store" | "delivery", work: () => Promise<T>): Promise<T>;
  /** Under the store lock. Every hook is updated afterwards, and an `imported` account is compared with the chain. */
  write<T>(work: () => Promise<T>, imported?: HexId): Promise<T>;
  /** Gives `work` the vault's keystore, if there is a vault. */
  withKeys<T>(work: (keystore?: Keystore) => Promise<T>): Promise<T>;
  /** Gives the sync's summary. With `refetch`, the transport is asked for all that it has. */
  sync(refetch?: boolean): Promise<Uint8Array>;
  importNote(file: Uint8Array): Promise<string>;
  importStore(dump: string, storeName: string): Promise<unknown>;
  view(accountId: AccountRef, script: TransactionScript, inputs: ScriptInputs): Promise<bigint[]>;
  /** The whole pipeline. Gives the transaction's id. */
  transact(account: AccountRef, request: TransactionRequest, prover?: Prover): Promise<string>;
  /** Its steps. `submit` applies as well, and gives an update unless the transaction was submitted before. */
  execute(account: AccountRef, request: TransactionRequest): Promise<Executed>;
  prove(executed: Executed, prover?: Prover): Promise<Proof>;
  submit(read: () => [Executed, Proof]): Promise<{ height: number; update?: Uint8Array }>;
  inTurn<T>(accountId: HexId, work: () => Promise<T>): Promise<T>;
}

/** The map keys that a script reads in a foreign account, by slot name. */
export type StorageKeys = Record<string, WordInput[]>;

/** Another account that a script calls, with the keys of the storage maps that it reads there. */
export type ForeignAccountInput<Unknown = never> =
  AccountRef | { id: AccountRef | Unknown; storage?: AccountStorageRequirements | StorageKeys };

export interface AdviceData {
  map?: Iterable<readonly [key: WordInput, values: (bigint | number)[]]>;
  /** The first value is read first. */
  stack?: (bigint | number)[];
}

export interface ScriptInputs {
  /**
   * The other public accounts that the script calls. One whose maps it reads is
   * `{ id, storage: { [slotName]: keys } }`.
   */
  foreignAccounts?: ForeignAccountInput[];
  /** Values that the script can ask for, as `{ map?, stack? }`. */
  adviceInputs?: AdviceData | AdviceInputs;
}
