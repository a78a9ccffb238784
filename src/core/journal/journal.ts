/**
 * The journal has an entry for each transaction whose fate the chain has not yet confirmed.
 * `docs/reference/guarantees.md` describes the states. Everything here runs under the store lock.
 */
import type { Checkpoint, Footprint, Parcel, Rewrite } from "../../driver";
import { collection, type RecordChange } from "../../platform/records";
import type { Restore } from "../../platform/restore-rules";
import type { Envelope } from "../../platform/transport";
import type { HexId } from "../../values/account-id";
import type { Backend } from "../runtime/backend";
import { jobOutcomes } from "../wallet/jobs";
import { attemptsIn, intentOf, intents } from "./intents";
import { isOpen, type OpenState } from "./states";

export interface JournalEntry extends Footprint {
  state: OpenState;
  initialCommitment: string;
  /** Rises with each entry. */
  order: number;
  /** The height from which its blocks of grace are counted. Null until one is known. */
  since: number | null;
  createdAt: number;
  before: Checkpoint;
  after: Checkpoint | null;
  /** The block that it was executed at. The first release wrote none of these three. */
  executedAt?: number;
  /** The last block that can hold it. */
  expiresAt?: number | null;
  idempotencyKeys?: string[];
  /** Set if another device made it. This store then has neither its state nor these rows until the chain has decided. */
  fromElsewhere?: Parcel;
}

export interface Delivery {
  noteId: string;
  transactionId: string;
  tag: number;
  recipient: HexId | null;
  envelope: Envelope;
  /** When it may go to the transport. */
  relay: "accepted" | "committed" | "never";
  /** Whether a wallet was asked to post it too. A wallet does not say whether that worked. */
  isWithWallet?: boolean;
  createdAt: number;
  attempts: number;
  /** How often a transport that was up has refused it, if it is large. */
  refusals?: number;
  nextAttemptAt: number;
  lastError: string | null;
}

/** Puts the store's entries after any that a backup has. */
const ORDER_GAP = 1_000_000;

/** An entry leaves with its account. Of two for one transaction, the one that is open stays. */
function mergeEntries(
  own: JournalEntry | undefined,
  restored: JournalEntry | undefined,
  { isSameChain, accounts, rebase }: Restore,
): JournalEntry | undefined {
  if (!own || !isSameChain || !accounts.includes(own.accountId)) return restored;
  if (restored && isOpen(restored) && !isOpen(own)) return restored;
  return { ...own, order: own.order + ORDER_GAP, before: rebase(own.before) };
}

/** A note is delivered even if its sender's account leaves, since its recipient has no other way to get it. */
function mergeDeliveries(
  own: Delivery | undefined,
  restored: Delivery | undefined,
  restore: Restore,
): Delivery | undefined {
  if (!restore.isSameChain) return restored;
  if (own) return own;
  return jobOutcomes.find(restore.own, restored!.transactionId)?.status === "discarded"
    ? undefined
    : restored;
}

export const journal = /* @__PURE__ */ collection<JournalEntry>("journal", mergeEntries);
/** Private notes that have not reached their recipient. They are written together with their journal entry. */
export const deliveries = /* @__PURE__ */ collection<Delivery>("delivery", mergeDeliveries);

/** Oldest first. */
export async function readJournal({ store }: Backend): Promise<JournalEntry[]> {
  return [...(await journal.all(store)).values()].sort((a, b) => a.order - b.order);
}

/** Another device's transaction gets its rows. Without a block it is discarded. */
export function recording({ transactionId, fromElsewhere }: JournalEntry, block: number | null): Rewrite[] {
  return [
    { kind: "add", parcel: fromElsewhere! },
    { kind: "decide", transactionId, block },
  ];
}

function undoing(entry: JournalEntry, watch: boolean): Rewrite[] {
  const noteIds = watch ? [] : [...entry.outputNoteIds, ...entry.futureNoteIds];
  if (entry.fromElsewhere) return [...recording(entry, null), { kind: "forgetExpected", noteIds }];
  return entry.state === "dropped" ? [] : [{ kind: "undo", footprint: entry, before: entry.before }];
}

/** Takes a transaction out of the store. With `watch`, its entry stays in case it commits after all. */
export function drop(
  { ledger }: Backend,
  entry: JournalEntry,
  watch: boolean,
  records: RecordChange[] = [],
): Promise<void> {
  const { transactionId, outputNoteIds } = entry;
  const undo = undoing(entry, watch);
  if (watch)
    return ledger.rewrite(undo, [...records, journal.change(transactionId, { ...entry, state: "dropped" })]);
  return ledger.rewrite(
    [...undo, { kind: "forgetSent", noteIds: outputNoteIds }],
    [
      ...records,
      journal.change(transactionId, undefined),
      ...outputNoteIds.map((id) => deliveries.change(id, undefined)),
    ],
  );
}

/** Undoes what a closed tab left half written. Whoever holds the store lock knows that the writer is gone. */
export async function recoverJournal(backend: Backend): Promise<boolean> {
  const unfinished = (await readJournal(backend)).filter(({ state }) => state === "applying");
  for (const entry of unfinished) {
    // The node never saw this attempt, so its keys are free again.
    const freed = (entry.idempotencyKeys ?? []).map(async (key) => {
      const attempts = attemptsIn(await intents.get(backend.store, key));
      const others = attempts.filter(({ transactionId }) => transactionId !== entry.transactionId);
      return intents.change(key, intentOf(others));
    });
    // An entry with an `after` image was sent once before under the same id, and that attempt may still commit.
    await drop(backend, entry, entry.after !== null, await Promise.all(freed));
  }
  return unfinished.length > 0;
}
