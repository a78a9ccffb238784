import { loadNotes, noteStoredAt, type StoredNote } from "../../sdk/notes";
import type { PaymentTerms } from "../../sdk/payments";
import { collection, saveRecords, type RecordChange } from "../../sdk/records";
import type { HexId } from "../../values/account-id";
import { coalesce } from "../../values/async";
import type { NoteStatus } from "../../values/statuses";
import type { Backend } from "../runtime/backend";

export interface NoteEntry extends StoredNote {
  status: NoteStatus;
  /** The store's accounts that can consume this payment now. Other notes need a trial run. */
  claimants: HexId[];
  firstSeenAt: number;
}

const firstSeen = /* @__PURE__ */ collection<number>("seen");

/** Decoding takes a millisecond or two a note, so the page gets a turn between batches. */
const BATCH = 25;

/** The block from which an account can consume a payment, or `Infinity`. These are the P2ID and P2IDE scripts' rules. */
export function claimHeight(terms: PaymentTerms, sender: HexId | null, accountId: HexId): number {
  if (accountId === terms.target) return terms.timelockHeight;
  return accountId === sender && terms.recallHeight > 0
    ? Math.max(terms.recallHeight, terms.timelockHeight)
    : Infinity;
}

/**
 * Decodes only the notes whose status has changed, and settles who can consume a standard payment from its terms.
 * The SDK would decode every note and run each one against every account.
 */
export class NoteCache {
  private entries = new Map<string, NoteEntry>();
  private readonly arrivals = new Map<string, number>();

  constructor(private readonly backend: Backend) {}

  recordArrival(ids: string[]): void {
    const now = Date.now();
    for (const id of ids) this.arrivals.set(id, now);
  }

  /** Oldest first. */
  readonly read: () => Promise<NoteEntry[]> = coalesce(async () => {
    const { notes, accounts } = this.backend.changes.snapshot;
    const stale = [...notes].filter(([id, status]) => this.entries.get(id)?.status !== status);
    for (let at = 0; at < stale.length; at += BATCH) await this.load(new Map(stale.slice(at, at + BATCH)));

    const height = await this.backend.store.height();
    let nextHeight = Infinity;
    const entries = [...notes.keys()].flatMap((id) => {
      const entry = this.entries.get(id);
      if (!entry?.terms || entry.status !== "committed") return entry ?? [];
      const { terms, sender } = entry;
      const claimants = [...new Set([terms.target, sender])].filter((account): account is HexId => {
        const opensAt = account && accounts.has(account) ? claimHeight(terms, sender, account) : Infinity;
        if (opensAt > height) nextHeight = Math.min(nextHeight, opensAt);
        return opensAt <= height;
      });
      return claimants.join() === entry.claimants.join() ? entry : { ...entry, claimants };
    });
    this.backend.changes.refreshAt("notes", nextHeight);
    this.entries = new Map(entries.map((entry) => [entry.id, entry]));
    return entries.sort((a, b) => a.firstSeenAt - b.firstSeenAt || a.position - b.position);
  });

  private async load(statuses: Map<string, NoteStatus>): Promise<void> {
    const notes = await loadNotes(this.backend.store, [...statuses.keys()]);
    const times = await this.firstSeenTimes(statuses);
    for (const note of notes) {
      const { id } = note;
      this.entries.set(id, {
        ...note,
        status: statuses.get(id)!,
        claimants: [],
        firstSeenAt: times.get(id)!,
      });
    }
  }

  /** A note's time is fixed when it is first seen on chain. One that was there before keeps the store's own. */
  private async firstSeenTimes(statuses: Map<string, NoteStatus>): Promise<Map<string, number>> {
    const { store } = this.backend;
    const unsaved: RecordChange[] = [];
    const times = [...statuses].map(async ([id, status]): Promise<[string, number]> => {
      const arrival = this.arrivals.get(id);
      this.arrivals.delete(id);
      const saved = await firstSeen.get(store, id);
      const time = saved ?? arrival ?? (await noteStoredAt(store, id));
      if (saved === undefined && status !== "expected" && status !== "unverified")
        unsaved.push(firstSeen.change(id, time));
      return [id, time];
    });
    const known = new Map(await Promise.all(times));
    await saveRecords(store, unsaved);
    return known;
  }
}
