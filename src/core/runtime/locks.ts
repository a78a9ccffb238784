import { abortError, ignore, throwIfAborted } from "../../values/async";
import { failure, messageOf } from "../../values/errors";

export interface LockOptions {
  mode?: "exclusive" | "shared";
  /** Gives up waiting. It has no effect once the lock is held. */
  signal?: AbortSignal;
}

type Release = () => void;

interface Ticket {
  shared: boolean;
  grant(): void;
}

/** Stands in for Web Locks where there are none (Node 20), and like them is shared by everything in reach. */
const queues = new Map<string, Ticket[]>();

function acquireInProcess(name: string, { mode, signal }: LockOptions): Promise<Release> {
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
    queue.push(ticket);
    advance();
  });
}

/** First come, first served, across all tabs. A closed tab's locks are released. */
export async function acquireLock(name: string, options: LockOptions = {}): Promise<Release> {
  throwIfAborted(options.signal);
  const locks = (globalThis.navigator as Partial<Navigator> | undefined)?.locks;
  if (!locks) return acquireInProcess(name, options);
  return new Promise((resolve, reject) => {
    locks
      .request(name, options, () => new Promise<void>((release) => resolve(release)))
      .then(ignore, (cause: unknown) =>
        reject(
          options.signal?.aborted
            ? abortError(options.signal)
            : failure(
                "STORAGE_FAILED",
                `The browser refused a lock. Check that it allows site data. (${messageOf(cause)})`,
                cause,
              ),
        ),
      );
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

/** A task takes these in this order, so none waits for a task that waits for it. */
export type LockName =
  | "open"
  /** Held by `runExclusive`. */
  | "exclusive"
  | `session:${string}`
  | `auto-consume:${string}`
  /** One idempotency key, for as long as a call with it runs. */
  | `key:${string}`
  /** The turn of an account that a wallet may execute for. */
  | `wallet:${string}`
  /** One account's turn, from queueing to submission. */
  | `account:${string}`
  /** Shared by running transactions, exclusive to whatever replaces the store. */
  | "transactions"
  | "vault"
  | "delivery"
  | "inbox"
  /** Held while strangers' scripts are tried on a copy of an account. */
  | "trials"
  /** Any change to the SDK's rows, and anything that needs them to hold still. */
  | "store";

export function lockName(storeName: string, lock: LockName): string {
  return `miden-hooks:${storeName}:${lock}`;
}

/** Runs `replace` once no transaction, delivery or sync is under way in any tab. */
export function whileStoreIsIdle<T>(storeName: string, replace: () => Promise<T>): Promise<T> {
  return withLock(lockName(storeName, "transactions"), () =>
    withLock(lockName(storeName, "delivery"), () =>
      withLock(lockName(storeName, "inbox"), () => withLock(lockName(storeName, "store"), replace)),
    ),
  );
}
