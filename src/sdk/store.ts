import type { HexId } from "../values/account-id";
import { ignore, sleep, throwIfAborted, withTimeout } from "../values/async";
import { failure, type MidenError } from "../values/errors";
import type { FeeRate } from "../values/fees";
import type { NoteStatus, TransactionStatus } from "../values/statuses";
import { Connection, type Target } from "./connection";
import { Engine } from "./engine/engine";
import { ProverPool } from "./engine/prover-pool";
import { loadSdk, SDK_VERSION, type RawClient } from "./load";
import { nodesChain, storesChain } from "./network/genesis";
import { checkNodeVersion } from "./network/node-version";
import { remoteTransport, sandboxTransport } from "./network/transport";
import type { Transport } from "./mail-pages";
import { hasSavedChain } from "./sandbox-chain";
import { guardAgainstWipe, type SavedStore } from "./saved-stores";
import { openDatabase, type Database } from "./tables/open";
import { restorePeaks } from "./tables/peaks";
import {
  expectedNoteIds,
  hasKey,
  noteStatusOf,
  outputNoteStatus,
  readAccountRow,
  readFeeRate,
  readHeader,
  readNoteRow,
  storedSdkVersion,
  syncHeight,
  trackedTags,
  transactionAccount,
  transactionStatus,
} from "./tables/rows";
import { readSnapshot, type Snapshot } from "./tables/snapshot";

/** The SDK is megabytes, and the connection may be slow. */
const SDK_TIMEOUT_MS = 300_000;

export interface OpenOptions {
  transportUrl: string | null;
  /** How long a new store waits for its genesis block. */
  timeoutMs: number;
  signal: AbortSignal;
  /** Runs work under one of the store's two locks that opening needs. */
  lock<T>(name: "open" | "store", work: () => Promise<T>): Promise<T>;
  /** Told of the copy that is taken of a store too old for this SDK. */
  onSaved(copy: SavedStore): void;
  /** Told when the open store turns out to have been deleted. */
  onGone(error: MidenError): void;
}

/** What the store holds of an account, without decoding it. */
export interface AccountHead {
  commitment: string;
  nonce: bigint;
  isLocked: boolean;
}

async function inspecting<T>({ storeName }: Target, work: (db: Database | null) => Promise<T>): Promise<T> {
  const db = await openDatabase(storeName);
  return work(db).finally(() => db?.close());
}

/** Whether this SDK has set the store up before, so that a second thread can open it beside the page. */
function isSetUp(target: Target): Promise<boolean> {
  return inspecting(
    target,
    async (db) => !!db && (await storedSdkVersion(db)) === SDK_VERSION && !!(await readHeader(db, 0)),
  );
}

/** Runs before the SDK first touches the store. */
async function prepare({ sandbox, target }: Connection, { lock, onSaved }: OpenOptions): Promise<void> {
  const inspect = <T>(work: (db: Database | null) => Promise<T>): Promise<T> => inspecting(target, work);
  const copy = await inspect(async (db) => db && guardAgainstWipe(db));
  if (copy) onSaved(copy);
  if (!sandbox || (await inspect(hasSavedChain))) return;
  // Whoever holds the lock may be creating the database, so it is looked at again.
  await lock("store", () =>
    inspect(async (db) => {
      if (!(await hasSavedChain(db))) await sandbox.create(db);
    }),
  );
}

/** An open store and the workers that act on it. `connection`, `db` and `builder` are for `src/sdk/` alone. */
export class Store {
  readonly isSandbox: boolean;
  readonly provers: ProverPool;
  readonly transport: Transport | null;

  private constructor(
    readonly connection: Connection,
    readonly db: Database,
    /** Used for synchronous calls only, so it is never busy. */
    readonly builder: RawClient,
    readonly feeRate: FeeRate,
    readonly engine: Engine,
    /** The node's answer to a question that was asked while the SDK loaded. */
    private firstAnswer: Promise<string | void> | undefined,
    transportUrl: string | null,
  ) {
    this.isSandbox = !!connection.sandbox;

    this.provers = new ProverPool(connection);
    this.transport = this.isSandbox
      ? sandboxTransport(db)
      : transportUrl
        ? remoteTransport(transportUrl)
        : null;
  }

  /** A store that has its genesis block opens without the node. */
  static async open(target: Target, options: OpenOptions): Promise<Store> {
    if (globalThis.isSecureContext === false)
      throw failure(
        "UNSUPPORTED",
        "This page must be served over HTTPS, or from localhost. On plain HTTP a browser has neither the locks nor the cryptography that keep funds safe.",
      );
    const connection = new Connection(target);
    const engine = new Engine(connection);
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
        if (target.rpcUrl && (await options.lock("open", () => isSetUp(target)))) engine.openClient();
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
        return new Store(
          connection,
          db,
          builder,
          await readFeeRate(db),
          engine,
          firstAnswer,
          options.transportUrl,
        );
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

  /** Whether the node's chain is the one that the store began on. */
  async isOnNodesChain(): Promise<boolean> {
    const { rpcUrl } = this.connection.target;
    if (!rpcUrl) return true;
    const known = await this.firstAnswer;
    this.firstAnswer = undefined;
    return (known ?? (await nodesChain(rpcUrl))) === (await storesChain(this.db));
  }

  /** The block that the store is synced to. */
  height(): Promise<number> {
    return syncHeight(this.db);
  }

  /** The serialized header that the store's chain starts with. */
  async genesis(): Promise<Uint8Array> {
    return (await readHeader(this.db, 0))!.header;
  }

  snapshot(previous?: Snapshot): Promise<Snapshot> {
    return readSnapshot(this.db, previous);
  }

  async account(id: HexId): Promise<AccountHead | undefined> {
    const row = await readAccountRow(this.db, id);
    return row && { commitment: row.accountCommitment, nonce: BigInt(row.nonce), isLocked: row.locked };
  }

  hasKey(publicKeyCommitment: string): Promise<boolean> {
    return hasKey(this.db, publicKeyCommitment);
  }

  transactionStatus(id: string): Promise<TransactionStatus | undefined> {
    return transactionStatus(this.db, id);
  }

  transactionAccount(id: string): Promise<HexId | undefined> {
    return transactionAccount(this.db, id);
  }

  /** Of a note that the store has received. */
  async noteStatus(id: string): Promise<NoteStatus | undefined> {
    return noteStatusOf(await readNoteRow(this.db, id));
  }

  /** Of a note that the store has made. */
  sentNoteStatus(id: string): Promise<NoteStatus | undefined> {
    return outputNoteStatus(this.db, id);
  }

  expectedNoteIds(): Promise<string[]> {
    return expectedNoteIds(this.db);
  }

  /** Every tag that a sync asks for. */
  tags(): Promise<number[]> {
    return trackedTags(this.db);
  }

  /** Undoes what an import that was cut short did to the chain's data. The caller holds the store lock. */
  repair(): Promise<void> {
    return restorePeaks(this.db);
  }

  close(): void {
    this.engine.stop();
    this.connection.close();
  }
}
