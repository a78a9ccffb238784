/** What an action hands to the pipeline, and what it gets back. */
import type { Account, AccountState, Prover, Transaction } from "../../driver";
import type { RecordChange } from "../../platform/records";
import type { HexId } from "../../values/account-id";
import type { Asset, InputFlow } from "../../values/assets";
import type { Intent } from "../journal/intents";
import type { NoteDelivery, RelayPolicy } from "../journal/outbox";
import type { ListedNote } from "../wallet/holdings";
import type { AssetLimit, Bounds } from "./guard";
import type { Size } from "./provers";

/** `"complete"` means submitted, not committed. */
export type TransactionStage = "idle" | "executing" | "proving" | "submitting" | "complete";
/** What a transaction is waiting for, if anything. */
export type WaitingOn = "queue" | "sync" | "signer" | null;

/** The options that every transaction takes. */
export interface TransactionOptions {
  /**
   * Builds on the state of the last sync, instead of syncing first.
   * @defaultValue `false`
   */
  skipSync?: boolean;
  /** Aborts the transaction and its proof, until it is submitted. */
  signal?: AbortSignal;
  /** The most that may leave the account, fees aside. An asset that is not listed may not leave at all. */
  maxOut?: AssetLimit[];
  /** A second call with this key, from any tab or after a reload, gives the first one's outcome and pays nothing. */
  idempotencyKey?: string;
  /**
   * Pays after all if the key's earlier transaction was discarded or refused, and can no longer commit.
   * @defaultValue `false`
   */
  retryIfDiscarded?: boolean;
  /**
   * Says that the app gives a private note to its payee itself where no transport does, so that this is not
   * warned of.
   * @defaultValue `false`
   */
  handover?: boolean;
  /** Follows the stages of this one call. */
  onStage?: (stage: TransactionStage) => void;
  /** Follows what this one call is waiting for. */
  onWaiting?: (waitingOn: WaitingOn) => void;
}

/** A transaction that has been submitted. */
export interface TransactionResult {
  /** The transaction's id. */
  transactionId: string;
  /** The same as `transactionId`. */
  txId: string;
  /** The ids of the notes that it made. */
  outputNoteIds: string[];
  /** Where each private note stands. One that is not `"delivered"` is in the outbox. */
  privateNotes: NoteDelivery[];
  /** What the account paid the chain, in base units of `feeAssetId`. */
  fee?: bigint;
  /** The token of the fee. */
  feeAssetId?: string;
}

/** A transaction, and what it may do. */
export interface Built extends Bounds {
  transaction: Transaction;
  /** The notes that it consumes. A wallet does not say. */
  inputs?: InputFlow[];
  /** Whether the app chose all the foreign code that it runs. Only then may a wallet run that code unchecked. */
  isAskedFor?: boolean;
  /** A note that only the wallet has, to consume in place of the request. */
  walletNote?: ListedNote;
  /** What must be on disk before the node can have the transaction. */
  records?: (sent: Sent) => RecordChange[];
}

/** The account that a transaction builds on. */
export interface Payer extends Pick<AccountState, "id" | "assets" | "keys" | "isSlowToProve" | "token"> {
  /** Null if its wallet executes. */
  account: Account | null;
  /** Whether `assets` is only a guess, so that it must refuse nothing. */
  isEstimate?: boolean;
}

/** All that a result is made from. */
export type Sent = Pick<Intent, "transactionId" | "outputNoteIds" | "privateNoteIds" | "fee">;

export interface Plan {
  /** The option that names the account, for errors. */
  field: string;
  /** The option that names a network note's target, where that is not `to`. */
  targetField?: string;
  /** Runs in the account's turn and after the sync, so it sees the state that the transaction will build on. */
  build(state: Payer): Built | Promise<Built>;
  relay: RelayPolicy;
  /** What was asked for, as plain data, or a function that gives it. An idempotency key is bound to it. */
  terms: unknown;
  /** Whom it is to pay what, as far as that is known beforehand. It names the call if a reload interrupts it. */
  pays?: { to?: HexId | null; assets: Asset[] }[];
  /** Whether the request is the app's own, and so part of those terms. */
  isCustom?: boolean;
  /** How many notes it has, where that is known beforehand. */
  size?: Size;
  /** Whether it cannot be built without the true balance, so that a wallet is asked for that. */
  needsBalance?: boolean;
  /** Whether it may share a transaction with others that may. It must then only create one note. */
  mayMerge?: boolean;
  /** In place of the configured one. */
  prover?: Prover;
  /** Whether its request is executed once and as it is, with no expiry added. */
  isVerbatim?: boolean;
  /** Whether it is dropped, with `ABORTED`, when this tab has another transaction for the account. */
  isBackground?: boolean;
}
