import { badField, failure } from "../../values/errors";
import type { Backend } from "./backend";
import type { Topic } from "./events";
import type { SyncOutcome } from "./sync-loop";
import type { SyncStep } from "./wiring";

/** Below this many accounts and notes, the SDK's own sync is cheap enough. */
const LARGE_STORE = 32;

/** One sync of a store, with the subjects' steps around it. */
export class StoreSync {
  /** Whether the node is known to be on the store's chain. Checked again after every failed sync. */
  private isChainChecked = false;

  constructor(private readonly backend: Backend) {}

  async run(steps: SyncStep[]): Promise<SyncOutcome> {
    const { backend } = this;
    if (!this.isChainChecked) await this.checkChain();
    for (const step of steps) step.begin?.(backend);
    const outcome = await this.syncStore(steps);
    await backend.changes.reachHeight(outcome.height);
    return { ...outcome, followed: Promise.all(steps.map(async (step) => step.follow?.(backend))) };
  }

  private async checkChain(): Promise<void> {
    const { chain, miden } = this.backend;
    const { assetId } = chain.facts.fee;
    if (chain.facts.isShared && (miden.settings.feeFaucetId ?? assetId) !== assetId)
      throw badField("feeFaucetId", `this chain takes its fees in ${assetId}.`, "CHAIN_MISMATCH");
    if (await chain.matchesStore()) return;
    throw failure(
      "CHAIN_MISMATCH",
      `The store "${miden.identity.storeName}" belongs to another chain than this node's: the network was reset, or rpcUrl is wrong. ` +
        "Nothing was deleted. Correct rpcUrl or set another storeName; exportStore() still takes a backup.",
    );
  }

  private async syncStore(steps: SyncStep[]): Promise<Omit<SyncOutcome, "followed">> {
    const { backend } = this;
    const { accounts, notes } = backend.changes.snapshot;
    const topics: Topic[] = [];
    let changed = false;

    this.isChainChecked = false;

    try {
      return await backend.lock("store", async () => {
        for (const step of steps) topics.push(...((await step.prepare?.(backend)) ?? []));
        // A sync that fails may have written part of what it found.
        changed = true;
        const synced = await backend.ledger.sync(accounts.size + notes.size >= LARGE_STORE);
        changed = synced.changed;
        this.isChainChecked = true;

        for (const step of steps) topics.push(...((await step.settle?.(backend, synced.height)) ?? []));
        return synced;
      });
    } finally {
      if (changed || topics.length > 0) await backend.changes.publish(...topics);
    }
  }
}
