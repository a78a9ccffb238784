import type { HexId } from "../values/account-id";
import type { Asset, NoteFlow } from "../values/assets";
import type { Effects, Proposal } from "../values/effects";
import type { NoteVisibility } from "../values/options";
import type { WordValue } from "../values/words";
import type { Keystore } from "./accounts";
import type { Footprint } from "./ledger";
import type { NewNote, Payment, PrivateNote, Recipient, WholeNote } from "./notes";
import type { AccountStorageRequirements, TransactionScript } from "./objects";

/** Turns descriptions into transactions. Whoever executes, simulates or applies holds the store lock. */
export interface Executor {
  /** The request expires that many blocks after its execution, if it can be made to. */
  build(transaction: Transaction, expiresIn: number | null): Promise<BuiltRequest>;
  /** Executes and signs. Nothing is applied. */
  execute(execution: Execution, keystore?: Keystore): Promise<Outcome>;
  /** Runs up to authentication, without a signer, and leaves the store as it was. */
  simulate(execution: Execution, signal?: AbortSignal): Promise<Proposal>;
  /** Lends a copy of an account to one caller at a time, who does not hold the store lock. */
  onCopy<T>(accountId: HexId, work: (trial: Trial) => Promise<T>): Promise<T>;
  /** Readies a prover, so that it loads while the transaction executes. */
  warmUp(prover: Prover, isOptional: boolean): void;
  /** With `isOptional`, nobody has asked for a prover, and a chain that needs no proof gets none. */
  prove(executed: Executed, prover: Prover, signal: AbortSignal, isOptional: boolean): Promise<Proof>;
  /** Gives bytes that are for the client alone. */
  apply(executed: Executed, isLimited?: boolean): Promise<Uint8Array>;
}

/** What an action wants done. */
export type Transaction =
  /** The notes are consumed before the others are made, so these can spend what those bring. */
  | { consume?: Consumed[]; create?: NewNote[] }
  | { offer: Offer }
  | { script: ExpiringScript; foreignAccounts: ForeignCall[]; adviceMap?: AdviceEntry[] }
  /** An app's own, serialized. */
  | { request: Uint8Array };

/** A serialized note, with the word that its script finds on the stack, and the notes that it will make. */
export interface Consumed {
  bytes: Uint8Array;
  args?: WordValue;
  expected?: (Recipient | Pick<Payment, "to" | "serialNumber">)[];
}

export interface Offer {
  maker: HexId;
  offered: Asset;
  requested: Asset;
  noteType: NoteVisibility;
  paybackType: NoteVisibility;
}

/** From the compiler. */
export type ExpiringScript = (expiresIn: number | null) => Promise<TransactionScript>;
export type AdviceEntry = [key: bigint[], values: bigint[]];

export interface ForeignCall {
  id: HexId;
  /** The map keys that the script reads. */
  storage: AccountStorageRequirements | [slot: string, keys: WordValue[]][];
}

export interface BuiltRequest {
  bytes: Uint8Array;
  /** The expiry that was asked for, or null if it could not be given one. */
  expiresIn: number | null;
  /** The notes that it names, which is all that is known without executing it. Each file finds its note on chain. */
  notes(): {
    outputs: (NoteFlow & { file: Uint8Array })[];
    tags: number[];
    promised: { id: string; file: Uint8Array }[];
    privateNotes: PrivateNote[];
  };
  /** What stays the same when an app builds it again: all but its new notes' serial numbers. */
  shape(): unknown;
}

export interface Execution {
  accountId: HexId;
  request: Uint8Array;
  /** Whether the keystore signs, in place of a key of the store. */
  external: boolean;
  /** Whether the keystore gives the key itself, to sign with here. */
  isLent?: boolean;
  /** Whether to reject with `TIMEOUT` if a script does not end, as a stranger's may not. A simulation always does. */
  isLimited?: boolean;
}

export interface Outcome {
  executed: Executed;
  /** Here `changesStorage` includes what authentication wrote. The fee is left out. */
  effects: Effects;
  noteCycles: number;
  /** Takes out what executing has stored, if the transaction is not to go on. */
  abandon(): Promise<void>;
}

export interface Executed {
  /** Serialized. */
  result: Uint8Array;
  initialCommitment: string;
  /** The block that it was executed at. */
  block: number;
  fee: bigint;
  footprint: Footprint;
  /** The private notes whose details only this transaction knows. */
  privateNotes: PrivateNote[];
  /** The notes that it made with a script of their own, as far as it knows their details. */
  customNotes: Pick<WholeNote, "id" | "tag" | "networkTarget">[];
}

/** What consuming these notes together would do. It rejects with `TIMEOUT` if a script does not end. */
export type Trial = (notes: Consumed[]) => Promise<Proposal>;

export type Prover = "local" | (({ url: string } | CustomProver) & { timeoutMs?: number });

/** A prover of the app's own, on SDK 0.17. `docs/reference/provers.md` describes it. */
export interface CustomProver {
  /** It is shown in errors, and a node's refusal is remembered under it. */
  name: string;
  /** From serialized `TransactionInputs` to a serialized `ProvenTransaction`. */
  prove(inputs: Uint8Array, options: { signal: AbortSignal }): Promise<Uint8Array>;
  /** It then has the limits of the SDK's prover and no timeout, and the SDK's prover is its default fallback. */
  inBrowser?: boolean;
  /** Called after each sync, when nothing needs a proof yet. */
  preload?(): void;
  /** Called when a transaction begins. */
  warmUp?(): void;
}

export interface Proof {
  bytes: Uint8Array;
  /** The last block that can hold the transaction. Null if it does not expire. */
  expiresAt: number | null;
  transactionId: string;
  /** Missing if an app has brought the proof. */
  prover?: Prover;
}
