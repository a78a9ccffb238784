import { createStore, type StoreApi } from "zustand/vanilla";
import { backoff, coalesce, ignore } from "../../values/async";
import type { HookError, MidenError } from "../../values/errors";
import { elapsedSince, moment, type Moment } from "../../values/time";
import { toMidenError } from "./errors";

/** How the sync loop stands. `error` is the last sync's. */
export interface SyncState {
  /** The last block that the store has synced to. */
  syncHeight: number;
  /** Whether a sync is running. */
  isSyncing: boolean;
  /** When the last sync succeeded, in milliseconds. */
  lastSyncTime: number | null;
  /** Why the last sync failed. The next success clears it. */
  error: HookError | null;
  /** Why the last fetch of private notes failed. */
  transportError?: HookError | null;
  /** How far a long catch-up has come, and otherwise null. */
  progress?: { block: number; tip: number } | null;
}

type LoopState = Required<SyncState> & { isPaused: boolean };

export interface SyncOutcome {
  height: number;
  /** For the client. */
  summary: Uint8Array;
  /** Resolves once what follows the sync has ended. */
  followed: Promise<unknown>;
}

/** What the loop runs, and whom it tells. */
export interface SyncSource {
  /** The pause between syncs that nobody has asked for. 0 means that there are none. */
  intervalMs(): number;
  /** Resolves once there is a store to sync. Its signal fires when that store closes. */
  open(): Promise<{ signal: AbortSignal; sync(): Promise<SyncOutcome> }>;
  report(outcome: SyncOutcome | MidenError): void;
  ended(): void;
}

const MAX_BACKOFF_MS = 60_000;
const MAX_WAIT_BACKOFF_MS = 4000;
const HURRIED_INTERVAL_MS = 1000;
/** A store that synced this recently is within a few blocks of the tip. */
const FRESH_MS = 5000;

/** A hidden tab still sees its transactions through, since their notes wait for that. */
function pageIsResting(isHurried: boolean): boolean {
  if (typeof document === "undefined") return false;
  return (document.visibilityState === "hidden" && !isHurried) || navigator.onLine === false;
}

/** The one sync loop and its one timer. */
export class SyncLoop {
  readonly state: StoreApi<LoopState> = createStore<LoopState>(() => ({
    syncHeight: 0,
    isSyncing: false,
    lastSyncTime: null,
    error: null,
    transportError: null,
    progress: null,
    isPaused: false,
  }));
  private failed = 0;
  private isHurried = false;

  private timer: ReturnType<typeof setTimeout> | undefined;
  private running = false;
  private lastEnded = -Infinity;
  private lastSucceeded: Moment | undefined;
  private holds = 0;
  private readonly demands = new Set<{ intervalMs: number }>();

  constructor(private readonly source: SyncSource) {}

  /** Failed syncs in a row. */
  get failures(): number {
    return this.failed;
  }

  get isFresh(): boolean {
    return !!this.lastSucceeded && elapsedSince(this.lastSucceeded) < FRESH_MS;
  }

  start(): void {
    this.running = true;
    this.failed = 0;
    this.listen("addEventListener");
    this.sync().catch(ignore);
  }

  stop(): void {
    this.running = false;
    this.lastSucceeded = undefined;
    this.listen("removeEventListener");
    clearTimeout(this.timer);
  }

  /** Resolves after a sync that began after the call. Syncs never overlap. */
  readonly sync: () => Promise<SyncOutcome> = coalesce(() => this.runSync());

  readonly pause = (): void => this.setPaused(true);
  readonly resume = (): void => this.setPaused(false);

  /** Keeps the loop going at least this fast, even when paused, hidden or switched off, until released. */
  demand(intervalMs: number): () => void {
    const demand = { intervalMs };
    this.demands.add(demand);
    this.schedule();
    return () => {
      this.demands.delete(demand);
      this.schedule();
    };
  }

  /** While something is about to happen on chain, the timer runs at least once a second. */
  hurry(isHurried: boolean): void {
    this.isHurried = isHurried;
    this.schedule();
  }

  /** Stops the timer, as a pause does but without showing, until released. */
  hold(): () => void {
    this.holds++;
    this.schedule();
    return () => {
      this.holds--;
      this.schedule();
    };
  }

  schedule(): void {
    clearTimeout(this.timer);
    if (!this.running || this.state.getState().isSyncing) return;
    const demanded = [...this.demands].map(({ intervalMs }) =>
      backoff(intervalMs, this.failed, Math.max(intervalMs, MAX_WAIT_BACKOFF_MS)),
    );
    const delay = Math.min(this.automaticDelay(), ...demanded);
    if (delay === Infinity) return;
    this.timer = setTimeout(
      () => void this.sync().catch(ignore),
      Math.max(0, this.lastEnded + delay - performance.now()),
    );
  }

  private automaticDelay(): number {
    const interval = this.source.intervalMs();
    if (interval === 0 || this.holds > 0 || this.state.getState().isPaused || pageIsResting(this.isHurried))
      return Infinity;
    const pace = this.isHurried ? Math.min(interval, HURRIED_INTERVAL_MS) : interval;
    return backoff(pace, this.failed, Math.max(interval, MAX_BACKOFF_MS));
  }

  private setPaused(isPaused: boolean): void {
    this.state.setState({ isPaused });
    this.schedule();
  }

  private readonly catchUp = (): void => {
    this.lastEnded = -Infinity;
    this.schedule();
  };

  private listen(method: "addEventListener" | "removeEventListener"): void {
    if (typeof document === "undefined") return;
    document[method]("visibilitychange", this.catchUp);
    window[method]("online", this.catchUp);
    window[method]("offline", this.catchUp);
  }

  private async runSync(): Promise<SyncOutcome> {
    const { source } = this;
    const store = await source.open();
    clearTimeout(this.timer);
    this.state.setState({ isSyncing: true });
    try {
      const outcome = await store.sync();
      this.failed = 0;
      this.lastSucceeded = moment();
      this.state.setState({
        syncHeight: outcome.height,
        progress: null,
        lastSyncTime: Date.now(),
        error: null,
        isSyncing: false,
      });
      source.report(outcome);
      return outcome;
    } catch (cause) {
      const error = toMidenError(cause);
      this.state.setState({ isSyncing: false, progress: null, error: store.signal.aborted ? null : error });
      if (!store.signal.aborted) {
        this.failed++;
        source.report(error);
      }
      throw error;
    } finally {
      this.lastEnded = performance.now();
      this.schedule();
      source.ended();
    }
  }
}
