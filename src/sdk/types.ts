export type {
  Account,
  AccountComponent,
  AccountFile,
  AccountHeader,
  AccountId,
  AccountStorageMode,
  AccountStorageRequirements,
  AdviceInputs,
  ConsumableNoteRecord,
  FeltArray,
  InputNoteRecord,
  Note,
  NoteId,
  NoteScript,
  NoteType,
  StorageSlot,
  TransactionFilter,
  TransactionId,
  TransactionProver,
  TransactionRecord,
  TransactionRequest,
  TransactionScript,
  WebClient,
} from "@miden-sdk/miden-sdk";

export type { Keystore, Target } from "./connection";
export type { FilterDescription } from "./internals/ownership";
export type { Tables } from "./tables/database";
export type { Footprint, Image } from "./tables/rollback";
export type { Snapshot } from "./tables/snapshot";

export type { ChainState } from "./network/account-facts";
