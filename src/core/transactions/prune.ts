import { pruneStates } from "../../sdk/account-states";
import type { HexId } from "../../values/account-id";
import { ignore } from "../../values/async";
import { doubts } from "../accounts/doubts";
import type { Backend } from "../runtime/backend";
import type { SyncStep } from "../runtime/wiring";
import { readJournal } from "./journal";

/** Keeps an account's past states few, since every read of the account goes through them all. */
class Pruner {
  /** By account, the commitment at which it was last looked at. */
  private readonly seen = new Map<HexId, string>();

  constructor(private readonly backend: Backend) {}

  /** An account that is in doubt keeps all its states, since the chain may have any of them. */
  async prune(): Promise<void> {
    const { backend } = this;
    const { accounts, locked } = backend.changes.snapshot;
    const starts = async (): Promise<string[]> =>
      (await readJournal(backend)).map(({ initialCommitment }) => initialCommitment);
    for (const [id, commitment] of accounts) {
      if (this.seen.get(id) === commitment || locked.has(id) || (await doubts.get(backend.store, id)))
        continue;
      await pruneStates(backend.store, id, starts);
      this.seen.set(id, commitment);
    }
  }
}

export const pruneStep: SyncStep = {
  settle: (backend) =>
    backend
      .part(Pruner)
      .prune()
      .catch(ignore)
      .then(() => []),
};
