import { readSnapshot, type Snapshot } from "../../sdk/store/rows";
import type { HexId } from "../../values/account-id";
import { coalesce, ignore } from "../../values/async";
import type { Backend } from "./backend";
import type { Topic } from "./events";

function changedKeys<K, V>(before: Map<K, V>, after: Map<K, V>): K[] {
  const changed = [...after.keys()].filter((key) => before.get(key) !== after.get(key));
  return [...changed, ...[...before.keys()].filter((key) => !after.has(key))];
}

/** Works out what a write changed by comparing snapshots, and tells this tab's readers and the other tabs. */
export class Changes {
  private readonly channel: BroadcastChannel;
  private readonly pending = new Set<Topic>();
  private readonly compare: () => Promise<void> = coalesce(() => this.compareNow());

  constructor(
    private readonly backend: Backend,
    public snapshot: Snapshot,
  ) {
    this.channel = new BroadcastChannel(`miden-hooks:${backend.miden.identity.storeName}`);
    this.channel.onmessage = ({ data }: MessageEvent<Topic[]>) => void this.refresh(...data).catch(ignore);
  }

  /** Call after a write. Changes to accounts, notes and transactions are found without being named. */
  publish(...topics: Topic[]): Promise<void> {
    if (this.backend.signal.aborted) return Promise.resolve();
    this.channel.postMessage(topics);
    return this.refresh(...topics);
  }

  /** The same, for this tab alone. */
  refresh(...topics: Topic[]): Promise<void> {
    this.backend.idle.invalidate();
    for (const topic of topics) this.pending.add(topic);
    return this.compare();
  }

  close(): void {
    this.channel.close();
  }

  private async compareNow(): Promise<void> {
    const topics = new Set(this.pending);
    this.pending.clear();
    const before = this.snapshot;
    const after = (this.snapshot = await readSnapshot(this.backend.db));
    const accounts: HexId[] = changedKeys(before.accounts, after.accounts);
    const notes = changedKeys(before.notes, after.notes);
    const transactions = changedKeys(before.transactions, after.transactions);

    for (const id of accounts) topics.add("accounts").add(`account:${id}`);
    if (notes.length > 0 || before.accounts.size !== after.accounts.size) topics.add("notes");
    if (transactions.length > 0) topics.add("transactions");
    // A note that comes back from "processing" is not new.
    const arrived = notes.filter(
      (id) => after.notes.get(id) === "committed" && before.notes.get(id) !== "processing",
    );
    const { events } = this.backend.miden;
    const replaced = topics.has("all");
    if (!replaced) this.backend.notes.recordArrival(arrived);
    if (topics.size > 0) events.emit("change", topics);
    if (replaced) return this.backend.miden.checkSignerAccount(after.accounts);

    for (const accountId of accounts) events.emit("accountChanged", { accountId });
    for (const transactionId of transactions) {
      const status = after.transactions.get(transactionId);
      if (status === "committed") events.emit("transactionCommitted", { transactionId });
      if (status === "discarded") events.emit("transactionDiscarded", { transactionId });
    }
    if (arrived.length === 0 || !events.isHeard("noteReceived")) return;
    for (const { id, sender, assets } of await this.backend.notes.read()) {
      if (arrived.includes(id)) events.emit("noteReceived", { noteId: id, sender, assets });
    }
  }
}
