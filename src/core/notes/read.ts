import type { PaymentRules, StoredNote } from "../../driver";
import { collection, saveRecords, type RecordChange } from "../../platform/records";
import type { HexId } from "../../values/account-id";
import { coalesce } from "../../values/async";
import { chunks } from "../../values/lists";
import type { NoteStatus } from "../../values/statuses";
import { steadyNow } from "../../values/time";
import type { Backend } from "../runtime/backend";
import { tagOf } from "../runtime/ids";
import { walletAccountOf } from "../wallet/account";
import { notesBeingSpent } from "../wallet/jobs";
import { origins } from "./origins";

export interface NoteEntry extends StoredNote {
  status: NoteStatus;
  /** The store's accounts that can consume this payment now. Other notes need a trial run. */
  consumers: HexId[];
  /** The store's account that took it, or null. Undefined for a spent note whose taker only the chain knows. */
  consumedBy: HexId | null | undefined;
  /** Whether this store made it. */
  isOwn: boolean;
  /** Whether the app imported it or added its tag. */
  isRequested: boolean;
  firstSeenAt: number;
  /** The store's height at that time. It is 0 for a note that the first release saw. */
  firstSeenIn: number;
}

type FirstSeen = Pick<NoteEntry, "firstSeenAt" | "firstSeenIn">;

export const firstSeen = /* @__PURE__ */ collection<number>("seen", "chain");
export const firstSeenBlocks = /* @__PURE__ */ collection<number>("seen-block", "chain");
const NOT_YET = 2 ** 32;
/** Decoding takes a millisecond or two a note, so the page gets a turn between batches. */
const BATCH = 25;

/** The block from which an account can consume a payment, or `Infinity`. */
export function consumableFrom(
  { target, reclaimer, timelockHeight, recallHeight }: PaymentRules,
  accountId: HexId,
): number {
  if (accountId === target) return timelockHeight;
  return accountId === reclaimer && recallHeight > 0 ? Math.max(recallHeight, timelockHeight) : Infinity;
}

/** The store's accounts, and the one that its wallet keeps. */
export function heldAccounts(backend: Backend): Set<HexId> {
  const walletId = walletAccountOf(backend);
  return new Set([...backend.changes.snapshot.accounts.keys(), ...(walletId ? [walletId] : [])]);
}

/** A note with a script of its own that this store has sent to none of these accounts, and under no tag of the app's. */
export function isOutgoing({ isOwn, isRequested, payment, tag }: NoteEntry, accounts: HexId[]): boolean {
  return isOwn && !payment && !isRequested && !accounts.some((id) => tagOf(id) === tag);
}

/** By blocks, since the clock can be set back. */
function byArrival(a: NoteEntry, b: NoteEntry): number {
  const byTime = a.firstSeenIn === 0 || a.firstSeenIn === NOT_YET ? a.firstSeenAt - b.firstSeenAt : 0;
  return a.firstSeenIn - b.firstSeenIn || byTime || a.position - b.position;
}

/** A payment to someone who merely shares a tag with one of the store's accounts. */
function isForSomeoneElse({ payment, isOwn, isRequested }: NoteEntry, accounts: ReadonlySet<HexId>): boolean {
  if (!payment || isRequested || (payment.target && accounts.has(payment.target))) return false;
  const canRecall = payment.recallHeight > 0 && (payment.reclaimer ? accounts.has(payment.reclaimer) : isOwn);
  return !canRecall;
}

/**
 * Decodes only the notes whose status has changed, and settles who can consume a standard payment from its inputs.
 * The SDK would decode every note and run each one against every account.
 */
export class NoteCache {
  private entries = new Map<string, NoteEntry>();
  private readonly arrivals = new Map<string, number>();

  constructor(private readonly backend: Backend) {}

  recordArrival(ids: string[]): void {
    const now = steadyNow();
    for (const id of ids) this.arrivals.set(id, now);
  }

  /** Oldest first, and without other people's payments. */
  readonly read: () => Promise<NoteEntry[]> = coalesce(async () => {
    const { ledger, changes } = this.backend;
    const accounts = heldAccounts(this.backend);
    const notes = new Map(changes.snapshot.notes);
    for (const id of walletAccountOf(this.backend) ? await notesBeingSpent(this.backend) : [])
      if (notes.get(id) === "committed") notes.set(id, "processing");
    const stale = [...notes].filter(([id, status]) => this.entries.get(id)?.status !== status);
    if (stale.length > 0) {
      // One height for all batches, so that a sync between two does not reorder notes that came together.
      const seenIn = await ledger.height();
      for (const batch of chunks(stale, BATCH)) await this.load(new Map(batch), seenIn);
    }

    const loaded = [...notes.keys()].flatMap((id) => this.entries.get(id) ?? []);
    const [height, requested] = await Promise.all([ledger.height(), this.requestedAmong(loaded)]);
    let nextHeight = Infinity;
    const consumersOf = ({ payment, status }: NoteEntry): HexId[] =>
      [...new Set([payment?.target, payment?.reclaimer])].filter((account): account is HexId => {
        if (!payment || status !== "committed" || !account || !accounts.has(account)) return false;
        const opensAt = consumableFrom(payment, account);
        if (opensAt > height) nextHeight = Math.min(nextHeight, opensAt);
        return opensAt <= height;
      });
    const entries = loaded.map((entry) => {
      const [consumers, isRequested] = [
        consumersOf(entry),
        requested.has(entry.id) || requested.has(entry.expectedAs),
      ];
      const isSame = consumers.join() === entry.consumers.join() && isRequested === entry.isRequested;
      return isSame ? entry : { ...entry, consumers, isRequested };
    });
    changes.refreshAt("notes", nextHeight);
    this.entries = new Map(entries.map((entry) => [entry.id, entry]));
    return entries.filter((entry) => !isForSomeoneElse(entry, accounts)).sort(byArrival);
  });

  /** A spent note forgets its tag, and a tag can be removed, so a match is written down. */
  private async requestedAmong(entries: NoteEntry[]): Promise<Set<string>> {
    const { store, ledger } = this.backend;
    const [known, tracked] = await Promise.all([origins.ids(store), ledger.tags()]);
    const tags = new Set(tracked.flatMap(({ tag, noteId, accountId }) => (noteId || accountId ? [] : tag)));
    const requested = new Set(known);
    const matched = entries.filter(({ id, tag }) => tag !== null && tags.has(tag) && !requested.has(id));
    await saveRecords(
      store,
      matched.map(({ id }) => origins.change(id, "tag")),
    );
    for (const { id } of matched) requested.add(id);
    return requested;
  }

  private async load(statuses: Map<string, NoteStatus>, height: number): Promise<void> {
    const { ledger } = this.backend;
    const notes = await ledger.notes([...statuses.keys()]);
    const times = await this.firstSeenTimes(notes, statuses, height);
    const sent = await Promise.all(notes.map(({ id }) => ledger.noteStatus(id, "sent")));
    // A note may have given way to another since the snapshot.
    const found = new Set(notes.map(({ id }) => id));
    for (const id of statuses.keys()) if (!found.has(id)) this.entries.delete(id);
    for (const [index, note] of notes.entries()) {
      // The record of a note that someone else has spent may have lost these.
      const made = sent[index] && !note.sender ? await ledger.wholeNote(note.id, "sent") : null;
      this.entries.set(note.id, {
        ...note,
        ...(made && { sender: made.sender, tag: made.tag }),
        status: statuses.get(note.id)!,
        consumers: [],
        consumedBy: statuses.get(note.id) === "consumed" ? await this.takerOf(note) : null,
        isOwn: !!sent[index],
        isRequested: false,
        ...times.get(note.id)!,
      });
    }
  }

  /** A payment that cannot be recalled has only one possible taker. */
  private async takerOf(note: StoredNote): Promise<HexId | undefined> {
    const { target, recallHeight } = note.payment ?? {};
    if (target && recallHeight === 0 && heldAccounts(this.backend).has(target)) return target;
    return note.spentBy ? (await this.backend.ledger.transaction(note.spentBy))?.accountId : undefined;
  }

  /** A note's time is fixed when it is first seen on chain. One that was there before keeps the store's own. */
  private async firstSeenTimes(
    notes: StoredNote[],
    statuses: Map<string, NoteStatus>,
    height: number,
  ): Promise<Map<string, FirstSeen>> {
    const { store } = this.backend;
    const unsaved: RecordChange[] = [];
    const times = notes.map(async ({ id, storedAt }): Promise<[string, FirstSeen]> => {
      const status = statuses.get(id);
      const arrival = this.arrivals.get(id);
      this.arrivals.delete(id);
      const saved = await firstSeen.get(store, id);
      if (saved !== undefined)
        return [id, { firstSeenAt: saved, firstSeenIn: (await firstSeenBlocks.get(store, id)) ?? 0 }];
      const firstSeenAt = arrival ?? (await storedAt());
      if (status === "expected" || status === "unverified")
        return [id, { firstSeenAt, firstSeenIn: NOT_YET }];
      unsaved.push(firstSeen.change(id, firstSeenAt), firstSeenBlocks.change(id, height));
      return [id, { firstSeenAt, firstSeenIn: height }];
    });
    const known = new Map(await Promise.all(times));
    await saveRecords(store, unsaved);
    return known;
  }
}
