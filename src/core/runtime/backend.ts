import type { Chain, Executor, Ledger, Snapshot, Store } from "../../driver";
import { acquireLock, withLock, type LockOptions } from "../../platform/locks";
import type { HexId } from "../../values/account-id";
import { ignore, throwIfAborted } from "../../values/async";
import { failure, type MidenError } from "../../values/errors";
import { Changes, type StoreChange } from "./changes";
import type { Identity, Settings } from "./config";
import type { Emitter, RuntimeEvents } from "./events";
import { parseAccountId, parseFaucetId } from "./ids";
import { lockName, type LockName } from "./locks";
import type { Miden } from "./miden";
import { Parts, type Part } from "./parts";
import type { Signer } from "./signer";
import type { SyncLoop } from "./sync-loop";

/** The runtime as its subjects see it. It outlives any one open store. */
export interface Host extends Miden {
  readonly identity: Identity;
  readonly settings: Settings;
  readonly signer: Signer | null;
  readonly signerAccountId: HexId | null;
  readonly events: Emitter<RuntimeEvents>;
  readonly syncLoop: SyncLoop;
  ready(): Promise<Backend>;
  /** The same, but an open store is enough, although its node cannot be used. */
  opened(): Promise<Backend>;
  /** A subject's state that must exist before the store opens. */
  part<T>(Key: Part<Host, T>): T;
}

/** Everything that exists while a runtime's store is open. Actions get it from `act`. */
export class Backend {
  readonly changes: Changes;
  readonly chain: Chain;
  readonly ledger: Ledger;
  readonly executor: Executor;
  /** What the network's addresses start with. */
  readonly prefix: string;
  private readonly parts: Parts<Backend> = new Parts<Backend>(this);
  private readonly stopper = new AbortController();
  private readonly unsubscribers: (() => void)[] = [];
  /** Fires when the runtime stops. */
  readonly signal: AbortSignal = this.stopper.signal;

  constructor(
    readonly miden: Host,
    readonly store: Store,
    snapshot: Snapshot,
    watch: (backend: Backend, change: StoreChange) => Promise<unknown>,
  ) {
    ({ chain: this.chain, ledger: this.ledger, executor: this.executor } = store);
    this.prefix = miden.identity.prefix;
    this.changes = new Changes(miden.identity.storeName, store, snapshot, miden.events, (change) =>
      watch(this, change),
    );
    // One listener serves all subjects, since Node warns of a leak at the eleventh.
    this.signal.addEventListener("abort", () => this.unsubscribers.forEach((unsubscribe) => unsubscribe()));
  }

  /** A subject's state for this store, made on first use. */
  part<T>(Key: Part<Backend, T>): T {
    return this.parts.get(Key);
  }

  /** Listens until the store closes. */
  on<Name extends keyof RuntimeEvents>(name: Name, handler: (event: RuntimeEvents[Name]) => void): void {
    this.unsubscribers.push(this.miden.events.on(name, handler));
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
    return parseAccountId(reference, field, this.prefix);
  }

  faucetId(reference: unknown, field: string): HexId {
    return parseFaucetId(reference, field, this.prefix, this.changes.snapshot.wallets);
  }

  /** Aborts what has not been submitted, and lets a write that is under way finish. */
  async close(reason: MidenError = failure("ABORTED", "The Miden client was stopped.")): Promise<void> {
    this.stopper.abort(reason);
    this.changes.close();

    const release = await acquireLock(lockName(this.miden.identity.storeName, "store")).catch(ignore);
    this.store.close();
    release?.();
  }
}
