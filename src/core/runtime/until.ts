import { parseDuration } from "../../values/arguments";
import { abortable, withSignals } from "../../values/async";
import type { MidenError } from "../../values/errors";
import type { Backend } from "./backend";

export interface WaitOptions {
  /**
   * How long to wait before rejecting with `TIMEOUT`.
   * @defaultValue `10000`
   */
  timeoutMs?: number;
  /**
   * The longest pause between syncs during the wait.
   * @defaultValue `1000`
   */
  intervalMs?: number;
  /** Ends the wait. */
  signal?: AbortSignal;
}

/** Keeps the sync loop going and runs `check` after every sync and change, until it gives a value. */
export async function until<T>(
  backend: Backend,
  check: () => Promise<T | undefined>,
  { timeoutMs = 10_000, intervalMs = 1000, signal }: WaitOptions,
  timeoutError: () => MidenError,
): Promise<T> {
  const { events, syncLoop } = backend.miden;
  const delay = parseDuration(timeoutMs, "timeoutMs");
  const pace = parseDuration(intervalMs, "intervalMs");
  const timeout = new AbortController();
  const timer = setTimeout(() => timeout.abort(timeoutError()), delay);
  let wake = (): void => {};
  const cleanups = [events.on("change", () => wake()), events.on("syncEnded", () => wake())];
  try {
    return await withSignals([signal, backend.signal, timeout.signal], async (stop) => {
      for (let round = 0; ; round++) {
        const woken = new Promise<void>((resolve) => (wake = resolve));
        const value = await abortable(check(), stop);
        if (value !== undefined) return value;
        if (round === 0) cleanups.push(syncLoop.demand(pace));
        await abortable(woken, stop);
      }
    });
  } finally {
    clearTimeout(timer);
    for (const cleanup of cleanups) cleanup();
  }
}
