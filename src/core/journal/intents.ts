import { collection } from "../../platform/records";
import type { Restore } from "../../platform/restore-rules";
import type { HexId } from "../../values/account-id";
import { badField, inShort, type MidenError } from "../../values/errors";
import type { TransactionStatus } from "../../values/statuses";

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
  /** Set by a restore that left its account out, and with it the record of its transaction. */
  lastStatus?: TransactionStatus;
  /** The other transactions that a restore found under the same key. Any of them may be the one that paid. */
  others?: Intent[];
}

export function attemptsIn(intent: Intent | undefined): Intent[] {
  if (!intent) return [];
  const { others = [], ...first } = intent;
  return [first, ...others];
}

export function intentOf([first, ...others]: Intent[]): Intent | undefined {
  return first && (others.length > 0 ? { ...first, others } : first);
}

function mergeIntents(
  own: Intent | undefined,
  restored: Intent | undefined,
  restore: Restore,
): Intent | undefined {
  if (!restore.isSameChain) return restored;
  const attempts = attemptsIn(own).map((attempt) =>
    attempt.jobId || restore.accounts.includes(attempt.accountId)
      ? attempt
      : { ...attempt, lastStatus: restore.ownStatuses.get(attempt.transactionId) ?? attempt.lastStatus },
  );
  const idOf = ({ jobId, transactionId }: Intent): string => jobId ?? transactionId;
  const known = attempts.map(idOf);
  return intentOf([...attempts, ...attemptsIn(restored).filter((attempt) => !known.includes(idOf(attempt)))]);
}

/** By idempotency key. */
export const intents = /* @__PURE__ */ collection<Intent>("intent", mergeIntents);

const MAX_KEY_LENGTH = 255;

export function parseIdempotencyKey(key: unknown): string | undefined {
  if (key === undefined || (typeof key === "string" && key.length > 0 && key.length <= MAX_KEY_LENGTH))
    return key;
  throw badField("idempotencyKey", `give text of 1 to ${MAX_KEY_LENGTH} characters.`);
}

export function otherTerms({ transactionId }: Intent): MidenError {
  return inShort(
    "This was already sent, with other details.",
    badField(
      "idempotencyKey",
      `it already stands for transaction ${transactionId}, which had other terms. This one was not sent.`,
    ),
  );
}

/** The key for one of the transactions that a call makes. */
export function subKey(key: string | undefined, part: string | number): string | undefined {
  return parseIdempotencyKey(key) && `${key}/${part}`;
}
