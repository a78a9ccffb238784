import type { Snapshot, Store } from "../../driver";
import type { HexId } from "../../values/account-id";
import { coalesce, ignore } from "../../values/async";
import type { Emitter, RuntimeEvents, Topic } from "./events";

/** What differs between two snapshots of the store. */
export interface StoreChange {
  before: Snapshot;
  after: Snapshot;
  /** The notes whose status has changed. */
  noteIds: string[];
  /** Whether the whole store was replaced, so that nothing in it is news. */
  isReplaced: boolean;
}

function changedKeys<K, V>(before: Map<K, V>, after: Map<K, V>): K[] {
  if (before === after) return [];
  const changed = [...after.keys()].filter((key) => before.get(key) !== after.get(key));
  return [...changed, ...[...before.keys()].filter((key) => !after.has(key))];
}

/** Works out what a write changed by comparing snapshots, and tells this tab's readers and the other tabs. */
export class Changes {
  private channel: BroadcastChannel | null;
  private readonly pending = new Set<Topic>();
  private readonly compare: () => Promise<void> = coalesce(() => this.compareNow());
  private readonly dueAt = new Map<Topic, number>();

  /** `watch` is called with each change before any reader hears of it. */
  constructor(
    storeName: string,
    private readonly store: Store,
    private latest: Snapshot,
    private readonly events: Emitter<RuntimeEvents>,
    private readonly watch: (change: StoreChange) => Promise<unknown>,
  ) {
    this.channel = new BroadcastChannel(`miden-hooks:${storeName}`);
    this.channel.onmessage = ({ data }: MessageEvent<Topic[]>) => void this.refresh(...data).catch(ignore);
  }

  get snapshot(): Snapshot {
    return this.latest;
  }

  /** Call after a write. Changes to accounts, notes and transactions are found without being named. */
  publish(...topics: Topic[]): Promise<void> {
    if (!this.channel) return Promise.resolve();
    this.channel.postMessage(topics);
    return this.refresh(...topics);
  }

  /** The same, for this tab alone. */
  refresh(...topics: Topic[]): Promise<void> {
    for (const topic of topics) this.pending.add(topic);
    return this.compare();
  }

  /** Makes a topic stale at a block known in advance, as when a time lock opens. `Infinity` cancels that. */
  refreshAt(topic: Topic, height: number): void {
    this.dueAt.set(topic, height);
  }

  async reachHeight(height: number): Promise<void> {
    const due = [...this.dueAt].flatMap(([topic, dueAt]) => (height >= dueAt ? topic : []));
    for (const topic of due) this.dueAt.delete(topic);
    if (due.length > 0) await this.refresh(...due);
  }

  close(): void {
    this.channel?.close();
    this.channel = null;
  }

  private async compareNow(): Promise<void> {
    const { events } = this;
    const topics = new Set(this.pending);
    this.pending.clear();
    const before = this.latest;
    const after = (this.latest = await this.store.ledger.snapshot(
      topics.has("all") ? undefined : before,
      topics.has("transactions"),
    ));

    const accounts: HexId[] = changedKeys(before.accounts, after.accounts);
    const noteIds = changedKeys(before.notes, after.notes);
    const transactions = changedKeys(before.transactions, after.transactions);
    const relocked = [...before.locked, ...after.locked].filter(
      (id) => before.locked.has(id) !== after.locked.has(id),
    );
    for (const id of [...accounts, ...relocked]) topics.add("accounts").add(`account:${id}`);
    if (noteIds.length > 0 || before.accounts.size !== after.accounts.size) topics.add("notes");
    if (transactions.length > 0) topics.add("transactions");

    const isReplaced = topics.has("all");
    const watching = this.watch({ before, after, noteIds, isReplaced });
    if (topics.size > 0) events.emit("change", topics);
    if (!isReplaced) {
      for (const accountId of accounts) events.emit("accountChanged", { accountId });
      for (const transactionId of transactions) {
        const status = after.transactions.get(transactionId);
        if (status === "committed") events.emit("transactionCommitted", { transactionId });
        if (status === "discarded") events.emit("transactionDiscarded", { transactionId });
      }
    }
    await watching;
  }
}
