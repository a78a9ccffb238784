import { createStore, type StoreApi } from "zustand/vanilla";
import { syncHeight } from "../../sdk/store/rows";
import { setDefaultPrefix, type HexId } from "../../values/account-id";
import { backoff, ignore, throwIfAborted } from "../../values/async";
import { failure, hasCode, type MidenError } from "../../values/errors";
import { toMidenError } from "../../values/wasm-errors";
import { AssetMap } from "../accounts/assets";
import type { SavedStore } from "../backup/saved-stores";
import { SessionRuns } from "../sessions/runs";
import { attachSignerAccount } from "../signers/account";
import type { Signer } from "../signers/signer";
import { Backend } from "./backend";
import { resolveIdentity, resolveSettings, type Identity, type MidenConfig, type Settings } from "./config";
import { Emitter, type MidenEvents, type RuntimeEvents } from "./events";
import { SyncLoop } from "./sync-loop";

export interface Status {
  /** Set while the store is open, which it may be although the node cannot be used. */
  backend: Backend | null;
  isReady: boolean;
  isInitializing: boolean;
  error: MidenError | null;
  signerAccountId: HexId | null;
  /** Null when there is no signer. */
  signerConnected: boolean | null;
  /** The copy that was taken at start-up of a store too old for this SDK. */
  savedStore: SavedStore | null;
}

const NOT_STARTED = {
  backend: null,
  isReady: false,
  isInitializing: true,
  error: null,
  signerAccountId: null,
} as const;

function keyOf(signer: Signer | null): string {
  return `${signer?.accountConfig?.importAccountId} ${signer?.accountConfig?.publicKeyCommitment}`;
}

/** The runtime: it owns the client, the sync loop and the events. Constructing one has no side effects. */
export class Miden {
  readonly identity: Identity;
  settings: Settings;
  readonly status: StoreApi<Status>;
  readonly assets: StoreApi<AssetMap> = createStore(() => new AssetMap());
  readonly events: Emitter<RuntimeEvents> = new Emitter();
  readonly syncLoop: SyncLoop = new SyncLoop(this);
  readonly sessionRuns: SessionRuns = new SessionRuns();
  private run: AbortController | null = null;
  private retryTimer: ReturnType<typeof setTimeout> | undefined;
  private hasSynced = false;

  constructor(
    config: MidenConfig = {},
    public signer: Signer | null = null,
  ) {
    this.identity = resolveIdentity(config, signer?.storeName);
    this.settings = resolveSettings(config);
    const signerConnected = signer?.isConnected ?? null;
    this.status = createStore<Status>(() => ({ ...NOT_STARTED, signerConnected, savedStore: null }));
  }

  start(): void {
    if (this.run) return;
    this.run = new AbortController();
    this.hasSynced = false;
    setDefaultPrefix(this.identity.prefix);
    this.status.setState(NOT_STARTED);
    void this.open(this.run.signal, 0);
  }

  async stop(): Promise<void> {
    const { backend } = this.status.getState();
    this.run?.abort();
    this.run = null;
    clearTimeout(this.retryTimer);
    this.syncLoop.stop();
    this.status.setState(NOT_STARTED);
    // StrictMode starts again at once. Only a stop that lasts fails those who wait in `ready()`.
    queueMicrotask(() => {
      if (this.run) return;
      this.status.setState({
        isInitializing: false,
        error: failure("ABORTED", "The Miden client was stopped."),
      });
    });
    await backend?.close();
  }

  /** Starts again after a failure, without waiting for the automatic retry. The outcome shows in `status`. */
  readonly retry = async (): Promise<void> => {
    const { backend, error } = this.status.getState();
    if (!error || !this.run) return;
    if (backend) return this.sync().catch(ignore);
    void this.stop();
    this.start();
    await this.ready().catch(ignore);
  };

  /** Resolves once the runtime is ready, and rejects with the reason if it is not going to be. */
  ready(): Promise<Backend> {
    return new Promise((resolve, reject) => {
      const check = ({ backend, isReady, error }: Status): void => {
        if (backend && isReady) resolve(backend);
        else if (error) reject(error);
        else return;
        unsubscribe();
      };
      const unsubscribe = this.status.subscribe(check);
      check(this.status.getState());
    });
  }

  /** Resolves after a sync that began after the call. */
  readonly sync = async (): Promise<void> => {
    await this.syncLoop.sync();
  };

  on<Name extends keyof MidenEvents>(name: Name, handler: (event: RuntimeEvents[Name]) => void): () => void {
    return this.events.on(name, handler);
  }

  /** Applies the fields of `config` that need no new runtime. */
  configure(config: MidenConfig): void {
    const previous = this.settings;
    this.settings = resolveSettings(config);
    if (previous.autoSyncInterval !== this.settings.autoSyncInterval) this.syncLoop.schedule();
    this.status.getState().backend?.assets.applyTokens();
  }

  /** Takes the signer's newest state. A signer with another `storeName` needs a new runtime. */
  setSigner(signer: Signer | null): void {
    const isSameKey = keyOf(signer) === keyOf(this.signer);
    this.signer = signer;
    const signerConnected = signer?.isConnected ?? null;
    const { backend, signerConnected: wasConnected } = this.status.getState();
    if (signerConnected === wasConnected && isSameKey) return;
    this.status.setState({
      signerConnected,
      ...(signerConnected && !isSameKey && { signerAccountId: null }),
    });
    if (backend) void this.attachSigner(backend);
  }

  /** After the store was replaced, a signer's account that it lacks is added again by the next sync. */
  checkSignerAccount(accounts: ReadonlyMap<HexId, unknown>): void {
    const { signerAccountId } = this.status.getState();
    if (signerAccountId && !accounts.has(signerAccountId)) this.status.setState({ signerAccountId: null });
  }

  /** Until the first sync succeeds, its failure is a failure to start. A wrong chain or version always is. */
  reportSync(error: MidenError | null): void {
    const { backend, signerAccountId, error: known } = this.status.getState();
    if (!backend) return;
    const blocking =
      hasCode(error, "CHAIN_MISMATCH", "VERSION_MISMATCH") ||
      (!this.hasSynced && hasCode(error, "WORKER_FAILED"));
    if (blocking) this.status.setState({ isReady: false, error });
    else if (error && !this.hasSynced) this.status.setState({ error });
    if (error) return;
    this.hasSynced = true;
    if (this.signer?.isConnected && !signerAccountId) void this.attachSigner(backend);
    else if (known) this.status.setState({ isReady: true, error: null });
  }

  private async attachSigner(backend: Backend): Promise<void> {
    const outcome: Partial<Status> = await attachSignerAccount(backend).then(
      (signerAccountId) => (signerAccountId ? { signerAccountId, isReady: true, error: null } : {}),
      (error) => ({ error: toMidenError(error) }),
    );
    if (!backend.signal.aborted) this.status.setState(outcome);
  }

  private async open(signal: AbortSignal, failures: number): Promise<void> {
    let backend: Backend | undefined;
    try {
      backend = await Backend.open(this, signal);
      const height = await syncHeight(backend.db);
      // Without the signer's account the store is still of use, for one to import that account's file.
      const signer: Partial<Status> = await attachSignerAccount(backend).then(
        (signerAccountId) => ({ signerAccountId }),
        (error: unknown) => (hasCode(error, "ACCOUNT_NOT_FOUND") ? { error } : Promise.reject(error)),
      );
      throwIfAborted(signal);
      this.syncLoop.state.setState({ syncHeight: height, error: null });
      this.status.setState({ backend, isReady: true, isInitializing: false, error: null, ...signer });
      this.syncLoop.start();
    } catch (cause) {
      void backend?.close();
      if (signal.aborted) return;
      const error = toMidenError(cause);
      this.status.setState({ isInitializing: false, error });
      if (!hasCode(error, "NODE_UNREACHABLE")) return;
      this.retryTimer = setTimeout(
        () => void this.open(signal, failures + 1),
        backoff(500, failures, 15_000),
      );
    }
  }
}

/** Creates a runtime and starts it. Pass it to the actions, and call `stop()` when done. */
export function createMiden(config: MidenConfig = {}, signer: Signer | null = null): Miden {
  const miden = new Miden(config, signer);
  miden.start();
  return miden;
}
