import { sdk } from "../../sdk/load";
import { fromAssets, hexOf, take, type Asset } from "../../sdk/objects";
import { paymentTerms, type PaymentTerms } from "../../sdk/payments";
import { RecordCopies } from "../../sdk/records";
import { write } from "../../sdk/store/database";
import { collection } from "../../sdk/store/records";
import { readNoteRow, syncHeight, type NoteStatus } from "../../sdk/store/rows";
import type { InputNoteRecord } from "../../sdk/types";
import type { HexId } from "../../values/account-id";
import { coalesce } from "../../values/async";
import type { Backend } from "../runtime/backend";

export interface NoteEntry {
  id: string;
  status: NoteStatus;
  record: InputNoteRecord;
  copies: RecordCopies;
  /** Unknown before a private note is seen on chain, and after someone else has spent it. */
  sender: HexId | null;
  tag: number | null;
  assets: Asset[];
  /** Null unless the note is a standard payment. */
  terms: PaymentTerms | null;
  /** The store's accounts that can consume this payment now. Other notes need a trial run. */
  claimants: HexId[];
  firstSeenAt: number;
  /** Its place in the chain, for notes first seen together. */
  position: number;
}

const firstSeen = /* @__PURE__ */ collection<number>("seen");
const NOTES_PER_BLOCK = 2 ** 16;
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
  /** The next block at which a time lock or recall opens. */
  nextHeight = Infinity;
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

    const height = await syncHeight(this.backend.db);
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
    this.nextHeight = nextHeight;
    this.entries = new Map(entries.map((entry) => [entry.id, entry]));
    return entries.sort((a, b) => a.firstSeenAt - b.firstSeenAt || a.position - b.position);
  });

  private async load(statuses: Map<string, NoteStatus>): Promise<void> {
    const { NoteFilter, NoteFilterTypes, NoteId } = sdk();
    const filter = new NoteFilter(
      NoteFilterTypes.List,
      [...statuses.keys()].map((id) => NoteId.fromHex(id)),
    );
    const records = await this.backend.connection.withStore((client) => client.getInputNotes(filter));
    const times = await this.firstSeenTimes(statuses);
    for (const loaded of records) {
      const copies = new RecordCopies(loaded);
      const record = copies.record();
      const id = record.id().toString();
      const metadata = record.metadata();
      const location = record.inclusionProof()?.location();
      this.entries.set(id, {
        id,
        status: statuses.get(id)!,
        record,
        copies,
        sender: metadata ? hexOf(metadata.sender()) : null,
        tag: metadata?.tag().asU32() ?? null,
        ...take(record.details(), (details) => ({
          assets: fromAssets(details.assets().fungibleAssets()),
          terms: take(details.recipient(), paymentTerms),
        })),
        claimants: [],
        firstSeenAt: times.get(id)!,
        position: location ? location.blockNum() * NOTES_PER_BLOCK + location.nodeIndexInBlock() : 0,
      });
    }
  }

  /** A note's time is fixed when it is first seen on chain. One that was there before keeps the store's own. */
  private async firstSeenTimes(statuses: Map<string, NoteStatus>): Promise<Map<string, number>> {
    const { db } = this.backend;
    const unsaved: [string, number][] = [];
    const times = [...statuses].map(async ([id, status]): Promise<[string, number]> => {
      const arrival = this.arrivals.get(id);
      this.arrivals.delete(id);
      const saved = await firstSeen.get(db, id);
      const time = saved ?? arrival ?? (Number((await readNoteRow(db, id))?.serializedCreatedAt) * 1000 || 0);
      if (saved === undefined && status !== "expected" && status !== "unverified") unsaved.push([id, time]);
      return [id, time];
    });
    const known = new Map(await Promise.all(times));
    if (unsaved.length > 0) {
      await write(db, ["settings"], (tx) =>
        Promise.all(unsaved.map(([id, time]) => firstSeen.put(tx, id, time))),
      );
    }
    return known;
  }
}
