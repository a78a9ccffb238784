import { createStore, type StoreApi } from "zustand/vanilla";
import { loadDriver } from "../../drivers";
import { withLock } from "../../platform/locks";
import type { SavedStore } from "../../platform/saved-stores";
import { currentVisit, onReturn } from "../../platform/visit";
import { setDefaultPrefix, type HexId } from "../../values/account-id";
import { backoff, ignore, throwIfAborted } from "../../values/async";
import { failure, hasCode, inShort, MidenError } from "../../values/errors";
import { Backend, type Host } from "./backend";
import type { StoreChange } from "./changes";
import { resolveIdentity, resolveSettings, type Identity, type MidenConfig, type Settings } from "./config";
import { toMidenError } from "./errors";
import { Emitter, type MidenEvents, type RuntimeEvents } from "./events";
import { lockName } from "./locks";
import { Parts, type Part } from "./parts";
import type { Signer } from "./signer";
import { StoreSync } from "./store-sync";
import { SyncLoop } from "./sync-loop";
import type { Steps, Wiring } from "./wiring";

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

/** The runtime: it owns the store, the sync loop and the events. Constructing one has no side effects. */
export class MidenRuntime implements Host {
  readonly identity: Identity;
  readonly status: StoreApi<Status>;
  readonly events: Emitter<RuntimeEvents> = new Emitter();
  readonly syncLoop: SyncLoop = new SyncLoop({
    intervalMs: () => this.settings.autoSyncInterval,
    open: async () => {
      const backend = this.backend ?? (await this.ready());
      return {
        signal: backend.signal,
        sync: () => backend.part(StoreSync).run(this.steps.syncSteps),
      };
    },
    report: (outcome) => {
      if (outcome instanceof MidenError) return this.reportSync(outcome);
      this.reportSync(null);
      this.events.emit("sync", { syncHeight: outcome.height });
    },
    ended: () => this.events.emit("syncEnded", undefined),
  });
  private readonly parts: Parts<Host> = new Parts<Host>(this);
  private currentSettings: Settings;
  private run: AbortController | null = null;
  private retryTimer: ReturnType<typeof setTimeout> | undefined;
  private hasSynced = false;
  /** The open store. It is synced before it is shown, if a signer's account is to be added to it. */
  private backend: Backend | undefined;
  private isGone = false;
  private unsubscribers: (() => void)[] = [];
  /** Loaded before any store is open. */
  private steps!: Steps;

  constructor(
    private readonly wiring: Wiring,
    config: MidenConfig,
    private currentSigner: Signer | null,
  ) {
    this.identity = resolveIdentity(config, currentSigner?.storeName);
    this.currentSettings = resolveSettings(config);
    const signerConnected = currentSigner?.isConnected ?? null;
    this.status = createStore<Status>(() => ({ ...NOT_STARTED, signerConnected, savedStore: null }));
  }

  get settings(): Settings {
    return this.currentSettings;
  }

  get signer(): Signer | null {
    return this.currentSigner;
  }

  get signerAccountId(): HexId | null {
    return this.status.getState().signerAccountId;
  }

  part<T>(Key: Part<Host, T>): T {
    return this.parts.get(Key);
  }

  start(): void {
    if (this.run) return;
    this.status.setState(NOT_STARTED);
    this.begin();
  }

  async stop(): Promise<void> {
    const closing = this.end();
    this.run = null;
    this.status.setState(NOT_STARTED);
    // StrictMode starts again at once. Only a stop that lasts fails those who wait in `ready()`.
    queueMicrotask(() => {
      if (this.run) return;
      this.status.setState({
        isInitializing: false,
        error: failure("ABORTED", "The Miden client was stopped."),
      });
    });
    await closing;
  }

  readonly retry = async (): Promise<void> => {
    const { backend, error } = this.status.getState();
    if (!error || !this.run) return;
    if (backend && !this.isGone) return this.sync().catch(ignore);
    void this.stop();
    this.start();
    await this.ready().catch(ignore);
  };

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

  opened(): Promise<Backend> {
    return this.ready().catch(
      (error: unknown) => (!this.isGone && this.status.getState().backend) || Promise.reject(error),
    );
  }

  readonly sync = async (): Promise<void> => {
    await (
      await this.syncLoop.sync()
    ).followed;
  };

  on<Name extends keyof MidenEvents>(name: Name, handler: (event: MidenEvents[Name]) => void): () => void {
    return this.events.on(name, handler as (event: RuntimeEvents[Name]) => void);
  }

  /** Applies the fields of `config` that need no new runtime. */
  configure(config: MidenConfig): void {
    const previous = this.settings;
    this.currentSettings = resolveSettings(config);
    if (previous.autoSyncInterval !== this.settings.autoSyncInterval) this.syncLoop.schedule();
    this.events.emit("configured", undefined);
  }

  setSigner(signer: Signer | null): void {
    const isSameKey = keyOf(signer) === keyOf(this.signer);
    this.currentSigner = signer;
    const signerConnected = signer?.isConnected ?? null;
    const { backend, signerConnected: wasConnected } = this.status.getState();
    if (signerConnected === wasConnected && isSameKey) return;
    this.status.setState({
      signerConnected,
      ...(signerConnected && !isSameKey && { signerAccountId: null }),
    });
    if (backend) void this.attachSigner(backend);
  }

  /** Opens the store for this visit of the page, and again for each later one. */
  private begin(): void {
    const [run, visit] = [(this.run = new AbortController()), currentVisit()];
    this.hasSynced = this.isGone = false;
    setDefaultPrefix(this.identity.prefix);
    this.unsubscribers = [
      visit.onEnd(() => this.suspend(visit.signal.reason)),
      onReturn(() => this.resume()),
    ];
    if (!visit.signal.aborted) void this.open(run.signal, 0);
  }

  private end(reason?: MidenError): Promise<void> | undefined {
    const { backend } = this;
    for (const unsubscribe of this.unsubscribers.splice(0)) unsubscribe();
    this.run?.abort(reason);
    this.backend = undefined;
    clearTimeout(this.retryTimer);
    this.syncLoop.stop();
    return backend?.close(reason);
  }

  /** `isInitializing` stays as it is, so that a `loadingComponent` does not replace what the user comes back to. */
  private suspend(reason: MidenError): void {
    void this.end(reason);
    this.unsubscribers = [onReturn(() => this.resume())];
    this.status.setState({ backend: null, isReady: false, error: null, signerAccountId: null });
  }

  private resume(): void {
    void this.end();
    this.begin();
  }

  private watch(backend: Backend, change: StoreChange): Promise<void> {
    const { signerAccountId } = this;
    // A signer's account that a replaced store lacks is added again by the next sync.
    if (change.isReplaced && signerAccountId && !change.after.accounts.has(signerAccountId))
      this.status.setState({ signerAccountId: null });
    return this.steps.watch(backend, change);
  }

  /** Until the first sync succeeds, its failure is a failure to start. A wrong chain or version always is. */
  private reportSync(error: MidenError | null): void {
    const { backend, signerAccountId, error: known } = this.status.getState();
    if (!backend || this.isGone) return;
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
    const outcome: Partial<Status> = await this.steps.attachSigner(backend).then(
      (signerAccountId) => (signerAccountId ? { signerAccountId, isReady: true, error: null } : {}),
      (error) => ({ error: toMidenError(error) }),
    );
    if (!backend.signal.aborted) this.status.setState(outcome);
  }

  private async openBackend(signal: AbortSignal): Promise<Backend> {
    const { rpcUrl, storeName, seed, transportUrl } = this.identity;
    if (globalThis.isSecureContext === false)
      throw inShort(
        "This page needs a secure connection.",
        failure(
          "UNSUPPORTED",
          "This page must be served over HTTPS, or from localhost. On plain HTTP a browser has neither the locks nor the cryptography that keep funds safe.",
        ),
      );
    const loading = this.wiring();
    loading.catch(ignore);
    const store = await (
      await loadDriver()
    ).open(
      { rpcUrl, storeName, seed },
      {
        transportUrl,
        timeoutMs: this.settings.startTimeoutMs,
        signal,
        lock: (name, work) => withLock(lockName(storeName, name), work, { signal }),
        onProgress: (progress) => this.syncLoop.state.setState({ progress }),
        onSaved: (savedStore) => this.status.setState({ savedStore }),
        onGone: (error) => {
          if (signal.aborted) return;
          this.isGone = true;
          this.syncLoop.stop();
          this.status.setState({ isReady: false, error });
        },
      },
    );

    try {
      this.steps = await loading;
      return new Backend(this, store, await store.ledger.snapshot(), (backend, change) =>
        this.watch(backend, change),
      );
    } catch (error) {
      store.close();
      throw error;
    }
  }

  private async open(signal: AbortSignal, failures: number): Promise<void> {
    let backend: Backend | undefined;
    try {
      backend = await this.openBackend(signal);
      throwIfAborted(signal);
      this.backend = backend;
      await this.steps.recover(backend).catch(ignore);
      // Without the signer's account the store is still of use, for one to import that account's file.
      const signer: Partial<Status> = await this.steps.attachSigner(backend).then(
        (signerAccountId) => ({ signerAccountId }),
        (error: unknown) => (hasCode(error, "ACCOUNT_NOT_FOUND") ? { error } : Promise.reject(error)),
      );
      const height = await backend.ledger.height();
      throwIfAborted(signal);
      this.syncLoop.state.setState({ syncHeight: height, error: null });
      this.status.setState({ backend, isReady: true, isInitializing: false, error: null, ...signer });
      this.syncLoop.start();
    } catch (cause) {
      void backend?.close();
      if (signal.aborted) return;
      this.backend = undefined;
      const error = toMidenError(cause);
      this.status.setState({ isInitializing: false, error });
      if (!hasCode(error, "NODE_UNREACHABLE", "TAB_FROZEN")) return;
      this.retryTimer = setTimeout(
        () => void this.open(signal, failures + 1),
        backoff(500, failures, 15_000),
      );
    }
  }
}
