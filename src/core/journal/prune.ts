import type { HexId } from "../../values/account-id";
import { ignore } from "../../values/async";
import { unreconciled } from "../accounts/unreconciled";
import type { Backend } from "../runtime/backend";
import type { SyncStep } from "../runtime/wiring";
import { readJournal } from "./journal";

/** Keeps an account's past states few, since every read of the account goes through them all. */
class Pruner {
  /** By account, the commitment at which it was last looked at. */
  private readonly seen = new Map<HexId, string>();

  constructor(private readonly backend: Backend) {}

  /** An account that is unreconciled keeps all its states, since the chain may have any of them. */
  async prune(): Promise<void> {
    const { backend } = this;
    const { accounts, locked } = backend.changes.snapshot;
    const changed = [...accounts].filter(
      ([id, commitment]) => this.seen.get(id) !== commitment && !locked.has(id),
    );
    const kept = changed.length > 0 ? await unreconciled.ids(backend.store) : [];
    const due = changed.filter(([id]) => !kept.includes(id));
    if (due.length === 0) return;
    const needed = (await readJournal(backend)).map(({ initialCommitment }) => initialCommitment);
    await backend.ledger.rewrite(due.map(([accountId]) => ({ kind: "prune", accountId, needed })));
    for (const [id, commitment] of due) this.seen.set(id, commitment);
  }
}

export const pruneStep: SyncStep = {
  async settle(backend) {
    await backend.part(Pruner).prune().catch(ignore);
    return [];
  },
};
