import { collection } from "../../sdk/records";
import type { HexId } from "../../values/account-id";
import { badField, type MidenError } from "../../values/errors";

/** The transaction that an idempotency key stands for. It is written together with the journal entry, and kept. */
export interface Intent {
  /** A hash of what was asked for. */
  terms: string;
  /** For a custom transaction, a hash of its request's shape. */
  shape: string | null;
  accountId: HexId;
  transactionId: string;
  outputNoteIds: string[];
  privateNoteIds: string[];
  fee?: bigint;
  /** Set if it was handed to a wallet. */
  jobId?: string;
  /** Whether the node turned it down, which names the error if it does not commit. */
  wasRefused?: boolean;
}

/** By idempotency key. */
export const intents = /* @__PURE__ */ collection<Intent>("intent");

const MAX_KEY_LENGTH = 255;

export function parseIdempotencyKey(key: unknown): string | undefined {
  if (key === undefined || (typeof key === "string" && key.length > 0 && key.length <= MAX_KEY_LENGTH))
    return key;
  throw badField("idempotencyKey", `give text of 1 to ${MAX_KEY_LENGTH} characters.`);
}

export function otherTerms({ transactionId }: Intent): MidenError {
  return badField(
    "idempotencyKey",
    `it already stands for transaction ${transactionId}, which had other terms. Nothing was sent.`,
  );
}

/** The key for one of the transactions that a call makes. */
export function subKey(key: string | undefined, part: string | number): string | undefined {
  return parseIdempotencyKey(key) && `${key}/${part}`;
}
