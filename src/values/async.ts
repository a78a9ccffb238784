import { failure, MidenError } from "./errors";

export function ignore(): void {}

/** Our own reasons (a timeout, a stop) pass through; a caller's becomes the cause of `ABORTED`. */
export function abortError(signal: AbortSignal): MidenError {
  const reason: unknown = signal.reason;
  return reason instanceof MidenError ? reason : failure("ABORTED", "The operation was aborted.", reason);
}

export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw abortError(signal);
}

/** Stops waiting for `work` when the signal fires. The work itself goes on. */
export function abortable<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(abortError(signal));
    if (signal.aborted) abort();
    signal.addEventListener("abort", abort);
    void work.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
  });
}

/** Runs `work` with a signal that fires when any of `signals` does, and leaves no listener behind. */
export async function withSignals<T>(
  signals: (AbortSignal | undefined)[],
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const controller = new AbortController();
  const forward = (): void => controller.abort(signals.find((signal) => signal?.aborted)?.reason);
  for (const signal of signals) {
    if (signal?.aborted) forward();
    signal?.addEventListener("abort", forward);
  }
  try {
    return await work(controller.signal);
  } finally {
    for (const signal of signals) signal?.removeEventListener("abort", forward);
  }
}

export function withTimeout<T>(work: Promise<T>, ms: number, error: () => MidenError): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(error()), ms);
    void work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

export function sleep(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}

export function backoff(baseMs: number, failures: number, maxMs: number): number {
  return Math.min(baseMs * 2 ** failures, maxMs);
}

/** Runs never overlap, and each caller gets a run that began after its call. Callers who wait share one. */
export function coalesce<T>(work: () => Promise<T>): () => Promise<T> {
  let last: Promise<unknown> = Promise.resolve();
  let next: Promise<T> | null = null;
  return () => {
    if (!next) {
      next = last.then(() => {
        next = null;
        return work();
      });
      last = next.catch(ignore);
    }
    return next;
  };
}

/** Waits for `work`, but no longer than `ms`. Undefined if it has not ended by then. */
export function within<T>(work: Promise<T>, ms: number): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => resolve(undefined), ms);
    void work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
