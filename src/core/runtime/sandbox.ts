import { loadDriver } from "../../drivers";
import { parseInteger } from "../../values/arguments";
import { ignore } from "../../values/async";
import { failure } from "../../values/errors";
import { act, hostOf } from "./action";
import { whileStoreIsIdle } from "./locks";
import type { Miden } from "./miden";

function requireSandbox(miden: Miden): void {
  if (hostOf(miden).identity.rpcUrl) throw failure("UNSUPPORTED", 'This works only with rpcUrl: "sandbox".');
}

/** Makes empty blocks, then syncs. */
export function mine(miden: Miden, blocks: number = 1): Promise<void> {
  return act(miden, async (backend) => {
    requireSandbox(miden);
    parseInteger(blocks, "blocks", 1, 10_000);
    await backend.lock("store", () => backend.chain.mine!(blocks));
    await miden.sync();
  });
}

/** Empties the store as if its device were lost, and leaves the chain and its transport as they are. */
export function loseDevice(miden: Miden): Promise<void> {
  return act(miden, async (backend) => {
    requireSandbox(miden);
    await whileStoreIsIdle(backend.miden.identity.storeName, () => backend.chain.emptyStore!());
    await backend.changes.publish("all");
    await miden.sync();
  });
}

/** Deletes every sandbox account and note and starts a new chain. It also works when the sandbox failed to start. */
export async function resetSandbox(miden: Miden): Promise<void> {
  requireSandbox(miden);
  const { identity } = hostOf(miden);
  const backend = await hostOf(miden).ready().catch(ignore);
  await whileStoreIsIdle(identity.storeName, async () => (await loadDriver()).resetSandbox(identity));
  if (!backend) return miden.retry();

  await backend.changes.publish("all");
  await miden.sync();
}
