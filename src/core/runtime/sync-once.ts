import { checkNodeVersion } from "../../sdk/network/node-version";
import { ignore } from "../../values/async";
import { failure } from "../../values/errors";
import { deliverNotes } from "../notes/outbox";
import { recoverJournal } from "../transactions/journal";
import { fetchDroppedStates, settleJournal } from "../transactions/settle";
import type { Backend } from "./backend";
import type { Topic } from "./events";

export interface SyncOutcome {
  height: number;
  /** A serialized `SyncSummary`. Only a timer's sync can lack one. */
  summary?: Uint8Array;
}

async function checkChain(backend: Backend): Promise<void> {
  const { rpcUrl, storeName } = backend.miden.identity;
  if (!rpcUrl || backend.chainChecked) return;
  const isSameChain = await backend.engine.run("isSameChain", undefined).catch(async (error) => {
    await checkNodeVersion(rpcUrl);
    throw error;
  });
  if (!isSameChain) {
    throw failure(
      "CHAIN_MISMATCH",
      `The store "${storeName}" belongs to another chain than this node's: the network was reset, or rpcUrl is wrong. ` +
        "Nothing was deleted. Correct rpcUrl or set another storeName; exportStore() still takes a backup.",
    );
  }
}

/** With `maySkip`, a large store is left as it is when the node has nothing for it. */
export async function syncOnce(backend: Backend, maySkip: boolean): Promise<SyncOutcome> {
  const { inbox, changes, idle } = backend;
  const topics: Topic[] = [];
  let changed = false;

  async function syncStore(): Promise<SyncOutcome> {
    backend.chainChecked = false;
    // Read before the sync, so that the sync covers whatever these states show.
    const chainStates = await fetchDroppedStates(backend);
    return backend.lock("store", async () => {
      if (await recoverJournal(backend)) topics.push("outbox");
      // A sync that fails may have written part of what it found.
      changed = true;
      const synced = await backend.engine.run("sync", idle.isStoreLarge());
      changed = synced.changed;
      backend.chainChecked = true;
      idle.caughtUp();
      const settled = await settleJournal(backend, synced.height, chainStates);
      if (settled.changed) topics.push("outbox");
      backend.isAwaitingCommit = settled.isAwaitingCommit;
      return synced;
    });
  }

  try {
    await checkChain(backend);
    inbox.startFetch();
    const quietHeight = maySkip ? await idle.height() : null;
    const outcome = quietHeight === null ? await syncStore() : { height: quietHeight };
    changed = (await inbox.collect(outcome.height)) || changed;
    // Time locks open, and failed trial runs are due again, at heights known in advance.
    for (const topic of ["notes", "trials"] as const) {
      if (outcome.height < backend[topic].nextHeight) continue;
      backend[topic].nextHeight = Infinity;
      await changes.refresh(topic);
    }
    deliverNotes(backend).catch(ignore);
    return outcome;
  } finally {
    if (changed || topics.length > 0) await changes.publish(...topics);
  }
}
