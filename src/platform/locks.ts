import { abortError, ignore, throwIfAborted, withSignals } from "../values/async";
import { failure, messageOf } from "../values/errors";
import { LockHolders } from "./lock-holders";
import { currentVisit } from "./visit";

export interface LockOptions {
  mode?: "exclusive" | "shared";
  /** Gives up waiting. It has no effect once the lock is held. */
  signal?: AbortSignal;
  /** Called if the lock is not free, before the wait for it. */
  onBusy?: () => void;
  /** Waits even for a holder that has stopped running. */
  isPatient?: boolean;
}

type Release = () => void;

interface Ticket {
  shared: boolean;
  grant(): void;
}

/** Stands in for Web Locks where there are none (Node 20), and like them is shared by everything in reach. */
const queues = new Map<string, Ticket[]>();

function acquireInProcess(name: string, { mode, signal, onBusy }: LockOptions): Promise<Release> {
  const queue = queues.get(name) ?? [];
  queues.set(name, queue);
  const advance = (): void => {
    const blocked = queue.findIndex((ticket) => !ticket.shared);
    for (const ticket of queue.slice(0, blocked < 0 ? undefined : blocked || 1)) ticket.grant();
  };
  return new Promise((resolve, reject) => {
    const leave = (): void => {
      if (!queue.includes(ticket)) return;
      queue.splice(queue.indexOf(ticket), 1);
      if (queue.length === 0) queues.delete(name);
      advance();
    };
    const abort = (): void => {
      leave();
      reject(abortError(signal!));
    };
    const ticket: Ticket = {
      shared: mode === "shared",
      grant() {
        signal?.removeEventListener("abort", abort);
        resolve(leave);
      },
    };
    signal?.addEventListener("abort", abort);
    const isBusy = queue.some((other) => !other.shared || !ticket.shared);
    queue.push(ticket);
    advance();
    if (isBusy) onBusy?.();
  });
}

let holders: LockHolders | undefined;

async function acquireAcrossTabs(locks: LockManager, name: string, options: LockOptions): Promise<Release> {
  const { mode, signal, onBusy } = options;
  const request = (options: globalThis.LockOptions): Promise<Release | null> =>
    new Promise((resolve, reject) => {
      locks
        .request(name, options, (lock) =>
          lock ? new Promise<void>(resolve).finally(holders!.hold(name)) : resolve(null),
        )
        .then(ignore, (cause: unknown) =>
          reject(
            signal?.aborted
              ? abortError(signal)
              : failure(
                  "STORAGE_FAILED",
                  `The browser refused a lock. Check that it allows site data. (${messageOf(cause)})`,
                  cause,
                ),
          ),
        );
    });
  const atOnce = onBusy && (await request({ mode, ifAvailable: true }));
  if (atOnce) return atOnce;
  onBusy?.();
  return (await request({ mode, signal }))!;
}

/**
 * First come, first served, across all tabs. A page that is closed or put away loses its locks, and its store and
 * workers end with them. The wait fails if the holder has stopped running.
 */
export async function acquireLock(name: string, options: LockOptions = {}): Promise<Release> {
  const visit = currentVisit();
  for (const signal of [options.signal, visit.signal]) throwIfAborted(signal);
  const locks = (globalThis.navigator as Partial<Navigator> | undefined)?.locks;
  const waiting = new AbortController();
  let release: Release = ignore;
  const forget = visit.onEnd(() => {
    waiting.abort(visit.signal.reason);
    release();
  });
  if (locks) holders ??= new LockHolders();
  const stopWatching = options.isPatient ? undefined : holders?.watch(name, (error) => waiting.abort(error));
  try {
    release = await withSignals([options.signal, waiting.signal], (signal) =>
      locks
        ? acquireAcrossTabs(locks, name, { ...options, signal })
        : acquireInProcess(name, { ...options, signal }),
    );
    throwIfAborted(visit.signal);
  } catch (error) {
    forget();
    release();
    throw error;
  } finally {
    stopWatching?.();
  }
  return () => {
    forget();
    release();
  };
}

/** Whether some tab holds the lock. If so, `onFree` is called once it lets go or is closed, unless `signal` fires first. */
export function isHeld(name: string, signal: AbortSignal, onFree: () => void): Promise<boolean> {
  return new Promise((resolve, reject) => {
    let wasHeld = false;
    const onBusy = (): void => resolve((wasHeld = true));
    acquireLock(name, { mode: "shared", signal, onBusy, isPatient: true }).then((release) => {
      release();
      if (wasHeld) onFree();
      else resolve(false);
    }, reject);
  });
}

export async function withLock<T>(name: string, work: () => Promise<T>, options?: LockOptions): Promise<T> {
  const release = await acquireLock(name, options);
  try {
    return await work();
  } finally {
    release();
  }
}
