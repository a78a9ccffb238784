import type { Driver, OpenOptions, Store, Target } from "../../driver";
import { openDatabase, removeDatabase, type Database } from "../../platform/database";
import { ignore, sleep, throwIfAborted, withTimeout } from "../../values/async";
import { failure } from "../../values/errors";
import { backups } from "./backups";
import { nodeChain, sandboxChain } from "./chains";
import { createClient } from "./client";
import { Connection } from "./connection";
import type { Context } from "./context";
import { createEngine, openClientIn } from "./engine/engine";
import { createExecutor } from "./executor";
import { formats } from "./formats";
import { createLedger } from "./ledger";
import { chooseLine, line, type Line } from "./line";
import { loadSdk } from "./load";
import { otherWriterOf, setAside } from "./other-stores";
import { checkNodeVersion, nodesChain, storesChain } from "./network/genesis";
import { emptyStore, hasSavedChain } from "./sandbox-chain";
import { readHead, readHeader, readTransaction, storedSdkVersion } from "./tables/rows";

/**
 * The SDK leaks a closure with each reply from the node (wasm-streams 0.4), 0.4 MB in a thousand syncs. So a worker
 * that has served this many calls is replaced when it is next idle.
 */
const CALLS_PER_WORKER = 1000;
/** The SDK is megabytes, and the connection may be slow. */
const SDK_TIMEOUT_MS = 300_000;

async function inspecting<T>({ storeName }: Target, work: (db: Database | null) => Promise<T>): Promise<T> {
  const db = await openDatabase(storeName);
  return work(db).finally(() => db?.close());
}

/** Whether this SDK has set the store up before, so that a second thread can open it beside the page. */
function isSetUp(target: Target): Promise<boolean> {
  return inspecting(
    target,
    async (db) => !!db && (await storedSdkVersion(db)) === line().version && !!(await readHeader(db, 0)),
  );
}

/** Runs before the SDK first touches the store. */
async function prepare({ sandbox, target }: Connection, { lock, onSaved }: OpenOptions): Promise<void> {
  const inspect = <T>(work: (db: Database | null) => Promise<T>): Promise<T> => inspecting(target, work);
  const copy = await inspect(async (db) => {
    const writer = db && (await otherWriterOf(db));
    // An app that has the wrong SDK for its node must leave the store where the right one finds it.
    if (writer && !writer.isNewer && target.rpcUrl) await nodesChain(target.rpcUrl);
    return writer && setAside(db, writer);
  });
  if (copy) onSaved(copy);
  if (!sandbox || (await inspect(hasSavedChain))) return;
  // Whoever holds the lock may be creating the database, so it is looked at again.
  await lock("store", () =>
    inspect(async (db) => {
      if (!(await hasSavedChain(db))) await sandbox.create(db);
    }),
  );
}

async function open(target: Target, options: OpenOptions): Promise<Store> {
  const connection = new Connection(target);
  // A new worker would start the seeded faucets again from the first.
  let isKept = false;
  const engine = createEngine(connection, (served) => served >= CALLS_PER_WORKER && !isKept);
  engine.onProgress = options.onProgress;
  // The SDK, the worker, the database and the first request start side by side.
  const loading = loadSdk();
  const firstAnswer = target.rpcUrl ? nodesChain(target.rpcUrl).catch(ignore) : undefined;
  const stopEngine = (): void => engine.stop();
  options.signal.addEventListener("abort", stopEngine);
  // After a moment, since StrictMode stops its first start at once. A failure shows with the worker's first call.
  sleep(0)
    .then(async () => {
      if (options.signal.aborted) return;
      engine.start();
      if (target.rpcUrl && (await options.lock("open", () => isSetUp(target)))) openClientIn(engine);
    })
    .catch(ignore);
  try {
    await withTimeout(loading, SDK_TIMEOUT_MS, () =>
      failure("SDK_LOAD_FAILED", "The Miden SDK took too long to load."),
    );
    throwIfAborted(options.signal);
    return await options.lock("open", async () => {
      await prepare(connection, options);
      const builder = await withTimeout(connection.open(), options.timeoutMs, () =>
        failure("NODE_UNREACHABLE", "The node did not answer in time. Check the connection and rpcUrl."),
      );
      const db = Object.assign(await connection.database(), { onGone: options.onGone });
      const { header } = (await readHeader(db, 0))!;
      const context: Context = {
        fee: await line().tables.feeRules({ db, builder, connection }, header),
        connection,
        db,
        builder,
        engine,
        options,
        keepEngine: () => void (isKept = true),
      };
      const executor = createExecutor(context);
      const store: Store & Context = {
        ...context,
        chain: target.rpcUrl ? nodeChain(context, header, firstAnswer) : sandboxChain(context, header),
        ledger: createLedger(context),
        executor,
        createClient: (host) => createClient(store, host),
        close() {
          executor.stop();
          engine.stop();
          connection.close();
        },
      };
      return store;
    });
  } catch (error) {
    engine.stop();
    connection.close();
    if (target.rpcUrl && !options.signal.aborted) await checkNodeVersion(target.rpcUrl);
    throw error;
  } finally {
    options.signal.removeEventListener("abort", stopEngine);
  }
}

/** Each runtime asks its node once, however many hooks want a preview. */
const previewedChains = new WeakMap<Target, Promise<string>>();

const driver: Driver = {
  formats,
  backups,
  open,
  preview: (target, read) =>
    inspecting(target, async (db) => {
      if (!db || (await otherWriterOf(db))) return undefined;
      const isSameChain = async (rpcUrl: string): Promise<boolean> => {
        if (!previewedChains.has(target)) previewedChains.set(target, nodesChain(rpcUrl));
        return (await previewedChains.get(target)) === (await storesChain(db));
      };
      const [value, isSame] = await Promise.all([
        read({
          db,
          ledger: { head: (id) => readHead(db, id), transaction: (id) => readTransaction(db, id) },
        }),
        !target.rpcUrl || isSameChain(target.rpcUrl),
      ]);
      return isSame ? value : undefined;
    }),
  async resetSandbox(target) {
    const connection = new Connection(target);
    try {
      const db = await connection.database();
      if (await otherWriterOf(db)) return await removeDatabase(db.name);
      await emptyStore(db);
      await connection.sandbox?.create(db);
    } finally {
      connection.close();
    }
  },
};

export function driverOf(installed: Line): Driver {
  chooseLine(installed);
  return driver;
}
