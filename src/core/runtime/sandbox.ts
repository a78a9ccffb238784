import { Connection } from "../../sdk/connection";
import { emptyStore } from "../../sdk/sandbox-chain";
import { parseInteger } from "../../values/arguments";
import { ignore } from "../../values/async";
import { failure } from "../../values/errors";
import { act } from "./action";
import { lockName, withLock } from "./locks";
import type { Miden } from "./miden";

function requireSandbox(miden: Miden): void {
  if (miden.identity.rpcUrl) throw failure("UNSUPPORTED", 'This works only with rpcUrl: "sandbox".');
}

/** Makes empty blocks, then syncs. */
export function mine(miden: Miden, blocks: number = 1): Promise<void> {
  return act(miden, async (backend) => {
    requireSandbox(miden);
    parseInteger(blocks, "blocks", 1, 10_000);
    await backend.lock("store", () => backend.engine.run("mine", blocks));
    await miden.sync();
  });
}

/** Runs `replace` once no transaction, delivery or sync is under way in any tab. */
export function whileStoreIsIdle<T>(miden: Miden, replace: () => Promise<T>): Promise<T> {
  const { storeName } = miden.identity;
  return withLock(lockName(storeName, "transactions"), () =>
    withLock(lockName(storeName, "delivery"), () => withLock(lockName(storeName, "store"), replace)),
  );
}

/** Deletes every sandbox account and note and starts a new chain. It also works when the sandbox failed to start. */
export async function resetSandbox(miden: Miden): Promise<void> {
  requireSandbox(miden);
  await miden.ready().catch(ignore);
  const connection = new Connection(miden.identity);
  try {
    await whileStoreIsIdle(miden, async () => {
      const db = await connection.database();
      await emptyStore(db);
      await connection.sandbox?.create(db);
    });
  } finally {
    connection.close();
  }
  const { backend } = miden.status.getState();
  if (!backend) return miden.retry();

  await backend.changes.publish("all");
  await miden.sync();
}
