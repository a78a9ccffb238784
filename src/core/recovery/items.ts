/** What the continuous backup holds. An item's key is a record's own, or `<kind>/<name>`. */
import type { Footprint, Parcel, StoredState } from "../../driver";
import type { Collection, Restorable } from "../../platform/records";
import type { Ciphertext } from "../../values/cipher";
import { derivedWallets } from "../accounts/derived";
import { labels } from "../accounts/labels";
import { claimRecords } from "../claims/create";
import { claimEndings } from "../claims/ending";
import { fundedContracts } from "../contracts/funding";
import { paidFees, walletActivity } from "../history/activity-records";
import { paymentRecords } from "../history/payment-records";
import { intents } from "../journal/intents";
import { deliveries, type JournalEntry } from "../journal/journal";
import { handledNotes } from "../notes/handled";
import { origins } from "../notes/origins";
import { orderRecords } from "../orders/records";
import { requestRecords } from "../requests/create";
import type { Topic } from "../runtime/events";
import { payouts } from "../sessions/payouts";
import { sessions, vaultedSessions } from "../sessions/state";
import { secrets } from "../signers/secret-records";
import { signerKeys } from "../signers/signer";
import { jobOutcomes, jobs } from "../wallet/jobs";

/** By kind, what an item's text is. */
export interface Contents {
  account: Parcel;
  /** All that the chain may have. */
  states: { states: StoredState[]; contents: Parcel };
  /** `open` is set while the chain has yet to decide. */
  transaction: {
    parcel: Parcel;
    open?: Footprint & Pick<JournalEntry, "initialCommitment" | "createdAt" | "executedAt" | "expiresAt">;
  };
  sent: Parcel;
  script: Parcel;
  /** One that the store has received or expects. */
  note: { file: Uint8Array; afterBlock: number } | { spent: Parcel };
  tag: true;
  /** A session's key stays outside the vault, and so outside the inner encryption. */
  key: { open: Uint8Array } | Ciphertext;
  secret: Ciphertext;
}

/** The records that mean the same on every device. The rest can be worked out again, or describe one browser. */
export function followedCollections(): (Restorable & Pick<Collection<unknown>, "ids">)[] {
  return [
    [intents, deliveries, jobs, jobOutcomes, walletActivity, paidFees, paymentRecords, requestRecords],
    [claimRecords, claimEndings, orderRecords, fundedContracts, sessions, vaultedSessions, payouts],
    [labels, handledNotes, origins, signerKeys, derivedWallets, secrets],
  ].flat();
}

/** All that such items can make stale. */
export const TOPICS: Topic[] = [
  "accounts",
  "notes",
  "transactions",
  "outbox",
  "sessions",
  "claims",
  "orders",
  "payments",
  "requests",
  "secrets",
  "backups",
  "handled",
  "labels",
  "tags",
  "recovery",
];

export function parseItemKey(key: string): { kind: keyof Contents | "record"; name: string } {
  if (key.startsWith(secrets.prefix)) return { kind: "secret", name: key.slice(secrets.prefix.length) };
  const [kind, name = "", ...more] = key.split("/");
  return more.length > 0 ? { kind: "record", name: key } : { kind: kind as keyof Contents, name };
}
