import { failure } from "../../values/errors";
import type { Backend } from "./backend";
import type { Topic } from "./events";
import { IdleCheck } from "./idle";
import type { SyncOutcome } from "./sync-loop";
import type { SyncStep } from "./wiring";

/** One sync of a store, with the subjects' steps around it. */
export class StoreSync {
  /** Whether the node is known to be on the store's chain. Checked again after every failed sync. */
  private isChainChecked = false;

  constructor(private readonly backend: Backend) {}

  /** With `maySkip`, a large store is left as it is when the node has nothing for it. */
  async run(steps: SyncStep[], maySkip: boolean): Promise<SyncOutcome> {
    const { backend } = this;
    if (!this.isChainChecked) await this.checkChain();
    for (const step of steps) step.begin?.(backend);
    const quietHeight = maySkip ? await this.quietHeight(steps) : null;
    const outcome = quietHeight === null ? await this.syncStore(steps) : { height: quietHeight };
    await backend.changes.reachHeight(outcome.height);
    return { ...outcome, followed: Promise.all(steps.map(async (step) => step.follow?.(backend))) };
  }

  private async checkChain(): Promise<void> {
    if (await this.backend.store.isOnNodesChain()) return;
    throw failure(
      "CHAIN_MISMATCH",
      `The store "${this.backend.miden.identity.storeName}" belongs to another chain than this node's: the network was reset, or rpcUrl is wrong. ` +
        "Nothing was deleted. Correct rpcUrl or set another storeName; exportStore() still takes a backup.",
    );
  }

  private async quietHeight(steps: SyncStep[]): Promise<number | null> {
    const idle = this.backend.part(IdleCheck);
    if (!this.isChainChecked || !idle.isStoreLarge()) return null;
    for (const step of steps) if (await step.isDue?.(this.backend)) return null;
    return idle.height();
  }

  private async syncStore(steps: SyncStep[]): Promise<Omit<SyncOutcome, "followed">> {
    const { backend } = this;
    const idle = backend.part(IdleCheck);
    const topics: Topic[] = [];
    let changed = false;

    this.isChainChecked = false;

    try {
      return await backend.lock("store", async () => {
        for (const step of steps) topics.push(...((await step.prepare?.(backend)) ?? []));
        // A sync that fails may have written part of what it found.
        changed = true;
        const synced = await backend.store.engine.run("sync", idle.isStoreLarge());
        changed = synced.changed;
        this.isChainChecked = true;
        idle.caughtUp();
        for (const step of steps) topics.push(...((await step.settle?.(backend, synced.height)) ?? []));
        return synced;
      });
    } finally {
      if (changed || topics.length > 0) await backend.changes.publish(...topics);
    }
  }
}
