import { Connection } from "../../sdk/connection";
import { Engine } from "../../sdk/engine/engine";
import { ProverPool } from "../../sdk/engine/prover-pool";
import { loadSdk, type RawClient } from "../../sdk/load";
import { checkNodeVersion } from "../../sdk/network/node-version";
import { remoteTransport, sandboxTransport, type Transport } from "../../sdk/network/transport";
import { hasSavedChain } from "../../sdk/sandbox-chain";
import { openDatabase, type Database } from "../../sdk/store/database";
import { readSnapshot, type Snapshot } from "../../sdk/store/rows";
import { parseAccountId, parseFaucetId, type HexId } from "../../values/account-id";
import { ignore, throwIfAborted, withTimeout } from "../../values/async";
import { failure } from "../../values/errors";
import { AssetCache } from "../accounts/assets";
import { AccountCache } from "../accounts/read";
import { guardAgainstWipe } from "../backup/saved-stores";
import { Inbox } from "../notes/inbox";
import { NoteCache } from "../notes/read";
import { Trials } from "../notes/trials";
import { TransactionCache } from "../transactions/history";
import { Changes } from "./changes";
import { createClient, type MidenClient } from "./client";
import { IdleCheck } from "./idle";
import { lockName, withLock, type LockName, type LockOptions } from "./locks";
import type { Miden } from "./miden";

/** The SDK is megabytes, and the connection may be slow. */
const SDK_TIMEOUT_MS = 300_000;

/** Everything that exists while a runtime's store is open. Actions get it from `miden.ready()`. */
export class Backend {
  readonly engine: Engine;
  readonly provers: ProverPool;
  readonly transport: Transport | null;
  readonly changes: Changes;
  readonly client: MidenClient;
  readonly accounts: AccountCache = new AccountCache(this);
  readonly notes: NoteCache = new NoteCache(this);
  readonly trials: Trials = new Trials(this);
  readonly transactions: TransactionCache = new TransactionCache(this);
  readonly inbox: Inbox = new Inbox(this);
  readonly idle: IdleCheck = new IdleCheck(this);
  readonly assets: AssetCache;
  /** Whether the node is known to be on the store's chain. Checked again after every failed sync. */
  chainChecked = false;
  /** Whether a submitted transaction has not committed yet. */
  isAwaitingCommit = false;
  private readonly stopper = new AbortController();
  /** Fires when the runtime stops. */
  readonly signal: AbortSignal = this.stopper.signal;

  private constructor(
    readonly miden: Miden,
    readonly connection: Connection,
    readonly db: Database,
    /** Used for synchronous calls only, so it is never busy. */
    readonly builder: RawClient,
    snapshot: Snapshot,
  ) {
    const { transportUrl } = miden.identity;
    this.engine = new Engine(connection);
    this.provers = new ProverPool(connection);
    this.transport = connection.sandbox
      ? sandboxTransport(db)
      : transportUrl
        ? remoteTransport(transportUrl)
        : null;
    this.changes = new Changes(this, snapshot);
    this.assets = new AssetCache(this);
    this.client = createClient(this);
  }

  /** A store that has its genesis block opens without the node. */
  static async open(miden: Miden, signal: AbortSignal): Promise<Backend> {
    const { rpcUrl, storeName, seed } = miden.identity;
    await withTimeout(loadSdk(), SDK_TIMEOUT_MS, () =>
      failure("SDK_LOAD_FAILED", "The Miden SDK took too long to load."),
    );
    throwIfAborted(signal);
    const connection = new Connection({ rpcUrl, storeName, seed });
    const open = async (): Promise<Backend> => {
      await prepareStore(miden, connection);
      const builder = await withTimeout(connection.open(), miden.settings.startTimeoutMs, () =>
        failure("NODE_UNREACHABLE", "The node did not answer in time. Check the connection and rpcUrl."),
      );
      const db = await connection.database();
      return new Backend(miden, connection, db, builder, await readSnapshot(db));
    };
    try {
      return await withLock(lockName(storeName, "open"), open, { signal });
    } catch (error) {
      connection.close();
      if (rpcUrl && !signal.aborted) await checkNodeVersion(rpcUrl);
      throw error;
    }
  }

  lock<T>(lock: LockName, work: () => Promise<T>, options?: LockOptions): Promise<T> {
    return withLock(
      lockName(this.miden.identity.storeName, lock),
      async () => {
        throwIfAborted(this.signal);
        return work();
      },
      options,
    );
  }

  /** Changes the store under its lock, then updates every reader. */
  async write<T>(work: () => Promise<T>): Promise<T> {
    try {
      return await this.lock("store", work);
    } finally {
      await this.changes.publish();
    }
  }

  accountId(reference: unknown, field: string): HexId {
    return parseAccountId(reference, field, this.miden.identity.prefix);
  }

  faucetId(reference: unknown, field: string): HexId {
    return parseFaucetId(reference, field, this.miden.identity.prefix);
  }

  /** Aborts what has not been submitted, and lets a write that is under way finish. */
  async close(): Promise<void> {
    this.stopper.abort(failure("ABORTED", "The Miden client was stopped."));
    this.changes.close();
    this.provers.stop();
    await withLock(lockName(this.miden.identity.storeName, "store"), () => {
      this.engine.stop();
      this.connection.close();
      return Promise.resolve();
    }).catch(ignore);
  }
}

/** Runs before the SDK first touches the store. */
async function prepareStore(miden: Miden, { sandbox, target }: Connection): Promise<void> {
  const db = await openDatabase(target.storeName);
  try {
    const savedStore = db && (await guardAgainstWipe(db));
    if (savedStore) miden.status.setState({ savedStore });
    const kept = savedStore ? null : db;
    const hasChain = async (): Promise<boolean> => !!kept && hasSavedChain(kept);
    if (!sandbox || (await hasChain())) return;
    await withLock(lockName(target.storeName, "store"), async () => {
      if (!(await hasChain())) await sandbox.create(kept);
    });
  } finally {
    db?.close();
  }
}
