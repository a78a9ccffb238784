export type NoteStatus = "expected" | "unverified" | "committed" | "invalid" | "processing" | "consumed";

/** Where a submitted transaction stands. */
export type TransactionStatus = "pending" | "committed" | "discarded";
