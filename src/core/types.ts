/** The types of `src/sdk/` that reach the hooks. */
export type { AccountState, HeaderEntry } from "../sdk/accounts";
export type { HistoryEntry } from "../sdk/history";
export type { SavedStore } from "../sdk/saved-stores";
export type {
  Account,
  AccountComponent,
  AccountHeader,
  ConsumableNoteRecord,
  InputNoteRecord,
  NoteId,
  NoteScript,
  TransactionFilter,
  TransactionId,
  TransactionProver,
  TransactionRecord,
  TransactionScript,
} from "../sdk/types";
