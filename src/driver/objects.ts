/** The SDK's classes that the public API takes and gives. Outside the drivers they are only passed on. */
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
  ForeignAccount,
  InputNoteRecord,
  Note,
  NoteAttachment,
  NoteConsumability,
  NoteId,
  NoteRecipient,
  NoteScript,
  NoteType,
  StorageSlot,
  TransactionFilter,
  TransactionId,
  TransactionProver,
  TransactionRecord,
  TransactionRequest,
  TransactionScript,
  TransactionSummary,
  WasmWebClient,
  WebClient,
} from "@miden-sdk/miden-sdk";

declare module "@miden-sdk/miden-sdk" {
  interface Account {
    /** The account's address, on the network of the provider mounted last. */
    bech32id(): string;
  }
}
