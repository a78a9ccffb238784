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
  /** A serialized `SyncSummary`. */
  summary: Uint8Array;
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

export async function syncOnce(backend: Backend): Promise<SyncOutcome> {
  const { inbox, changes } = backend;
  const topics: Topic[] = [];
  let changed = false;
  try {
    await checkChain(backend);
    backend.chainChecked = false;
    inbox.startFetch();
    // Read before the sync, so that the sync covers whatever these states show.
    const chainStates = await fetchDroppedStates(backend);
    const outcome = await backend.lock("store", async () => {
      if (await recoverJournal(backend)) topics.push("outbox");
      const synced = await backend.engine.run("sync", undefined);
      changed = synced.changed;
      if (await settleJournal(backend, synced.height, chainStates)) topics.push("outbox");
      return synced;
    });
    backend.chainChecked = true;
    changed = (await inbox.collect(outcome.height)) || changed;
    // Time locks open, and failed trial runs are due again, at heights known in advance.
    if (outcome.height >= backend.notes.nextHeight) await changes.refresh("notes");
    if (outcome.height >= backend.trials.nextHeight) await changes.refresh("trials");
    deliverNotes(backend).catch(ignore);
    return outcome;
  } finally {
    if (changed || topics.length > 0) await changes.publish(...topics);
  }
}
