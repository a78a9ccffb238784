/** Brings an account's payment records up to date, from the notes that the store has received and from its activity. */
import { formats } from "../../drivers";
import { saveRecords } from "../../platform/records";
import type { HexId } from "../../values/account-id";
import { coalesce, ignore, within } from "../../values/async";
import { isVoid, standingOf } from "../journal/standing";
import { NoteCache, type NoteEntry } from "../notes/read";
import { findTakers, needsTaker, type Takers } from "../notes/takers";
import type { Backend } from "../runtime/backend";
import { jobOutcomes } from "../wallet/jobs";
import { ActivityIndex } from "./activity";
import { indexedActivity, walletActivity, type ActivityRecord } from "./activity-records";
import { factsOf, paymentKey, paymentRecords, refundSerialOf, type PaymentRecord } from "./payment-records";

export interface BookEntry extends PaymentRecord {
  /** Its note, if the store has received that. */
  note: NoteEntry | undefined;
  /** The serial number that its refund would have, as text. */
  refundSerial(): string;
}

type Records = Map<string, PaymentRecord>;

/** A slow node holds the list back for this long at most. Until it has named a taker, a payment stays as it was. */
const TAKERS_WAIT_MS = 2000;

function isOnChain(note: NoteEntry | undefined): boolean {
  return ["committed", "processing", "consumed"].includes(note?.status ?? "");
}

export class PaymentBook {
  private readonly readers = new Map<HexId, () => Promise<BookEntry[]>>();
  /** The activity whose payments have their records. */
  private readonly recorded = new Set<string>();
  private readonly refundSerials = new Map<string, string>();
  private readonly takers: () => Promise<Takers> = coalesce(() => findTakers(this.backend));

  constructor(private readonly backend: Backend) {
    backend.on("change", (topics) => topics.has("all") && this.recorded.clear());
  }

  /** Newest first. */
  read(accountId: HexId): Promise<BookEntry[]> {
    const reader = this.readers.get(accountId) ?? coalesce(() => this.update(accountId));
    this.readers.set(accountId, reader);
    return reader();
  }

  private async update(accountId: HexId): Promise<BookEntry[]> {
    const { store } = this.backend;
    const saved: Records = new Map();
    for (const [key, record] of await paymentRecords.all(store))
      if (key.startsWith(accountId)) saved.set(record.noteId, record);
    const records = new Map(saved);
    const notes = this.addReceived(accountId, records, await this.backend.part(NoteCache).read());
    const { pending, recorded } = await this.addSent(accountId, records);
    await this.addTakers(accountId, records, notes);
    await saveRecords(
      store,
      [...records].flatMap(([id, record]) =>
        record === saved.get(id) || pending.has(id)
          ? []
          : paymentRecords.change(paymentKey(accountId, id), record),
      ),
    );
    for (const key of recorded) this.recorded.add(key);
    return (
      [...records.values()]
        // A restore takes a waiting note out until it is found again.
        .filter(
          ({ noteId, direction, takenBy }) => direction === "out" || takenBy || isOnChain(notes.get(noteId)),
        )
        .sort((a, b) => b.order - a.order || b.time - a.time || (a.noteId < b.noteId ? -1 : 1))
        .map((record) => ({
          ...record,
          note: notes.get(record.noteId),
          refundSerial: () => this.refundSerial(record),
        }))
    );
  }

  private refundSerial(record: PaymentRecord): string {
    const serial = this.refundSerials.get(record.noteId) ?? refundSerialOf(record).join();
    this.refundSerials.set(record.noteId, serial);
    return serial;
  }

  /** Gives every payment's note, by the id of its record. */
  private addReceived(accountId: HexId, records: Records, entries: NoteEntry[]): Map<string, NoteEntry> {
    const notes = new Map<string, NoteEntry>();
    const named = new Map([...records.values()].map(({ expectedAs, noteId }) => [expectedAs, noteId]));
    for (const note of entries) {
      if (!note.payment || note.assets.length === 0) continue;
      const { expectedAs, sender, block, firstSeenIn, firstSeenAt: time } = note;
      // A note that has gained or lost its id is still one payment.
      const id =
        (note.id === expectedAs || records.has(expectedAs) ? named.get(expectedAs) : null) ?? note.id;
      notes.set(id, note);
      if (records.has(id) || note.payment.target !== accountId || !isOnChain(note)) continue;
      const place = { block, order: block ?? firstSeenIn, time, expectedAs };
      records.set(id, { ...factsOf(note, note.contents()), ...place, direction: "in", counterparty: sender });
    }
    return notes;
  }

  /** Oldest first, since a recall names the same note again. Gives the notes whose transaction has yet to commit. */
  private async addSent(
    accountId: HexId,
    records: Records,
  ): Promise<{ pending: Set<string>; recorded: string[] }> {
    const { backend } = this;
    const { store, ledger } = backend;
    const [pending, recorded] = [new Set<string>(), [] as string[]];
    await backend.part(ActivityIndex).update();
    const lists = [indexedActivity, walletActivity].map(async (source) => {
      const keys = (await source.ids(store, accountId)).filter((key) => !this.recorded.has(key));
      return Promise.all(
        keys.map(async (key) => [key, (await source.get(store, key)) as ActivityRecord] as const),
      );
    });
    const unread = (await Promise.all(lists)).flat().sort(([a], [b]) => (a < b ? -1 : 1));
    for (const [key, { transactionId, noteIds, time }] of unread) {
      const unknown = noteIds.filter((id) => !records.has(id));
      const standing = unknown.length > 0 ? await standingOf(backend, transactionId) : "committed";
      if (isVoid(standing)) continue;
      if (standing === "committed") recorded.push(key);
      for (const id of unknown) {
        const facts = await this.readSent(accountId, id);
        if (!facts) continue;
        const block =
          (await ledger.transaction(transactionId))?.block ??
          (await jobOutcomes.get(store, transactionId))?.block ??
          null;
        const order = block ?? (standing === "committed" ? await ledger.height() : Number.MAX_SAFE_INTEGER);
        records.set(id, { ...facts, direction: "out", block, order, time });
        if (standing !== "committed") pending.add(id);
      }
    }
    return { pending, recorded };
  }

  /** Null unless it is a payment to another account. The store has a wallet's payments among those that it expects. */
  private async readSent(
    accountId: HexId,
    id: string,
  ): Promise<(ReturnType<typeof factsOf> & Pick<PaymentRecord, "counterparty">) | null> {
    const { ledger } = this.backend;
    const note = (await ledger.wholeNote(id, "sent")) ?? (await ledger.notes([id]))[0];
    if (!note?.payment || note.payment.target === accountId || note.assets.length === 0) return null;
    const contents = "bytes" in note ? formats().toPlain("contents", note.bytes) : note.contents();
    return { ...factsOf({ ...note, id }, contents), counterparty: note.payment.target };
  }

  private async addTakers(accountId: HexId, records: Records, notes: Map<string, NoteEntry>): Promise<void> {
    const { changes, ledger } = this.backend;
    const spent = [...records.values()].flatMap((record) => {
      const note = notes.get(record.noteId);
      const isOpen = !record.takenBy && (record.direction === "in" || record.recallHeight > 0);
      return isOpen && note?.status === "consumed" ? { record, note } : [];
    });
    const named = spent.some(({ note }) => needsTaker(note))
      ? await within(this.takers(), TAKERS_WAIT_MS).catch(ignore)
      : undefined;
    for (const { record, note } of spent) {
      const taker = needsTaker(note) ? named?.[note.id] : note.consumedBy;
      if (taker === undefined) changes.refreshAt("payments", await ledger.height());
      else {
        const takenBy = (taker === accountId) === (record.direction === "in") ? "payee" : "payer";
        records.set(record.noteId, { ...record, takenBy });
      }
    }
  }
}
