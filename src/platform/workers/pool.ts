import { abortable, abortError, throwIfAborted } from "../../values/async";
import type { WorkerHost } from "./host";
import type { OperationTable } from "./messages";

const IDLE_MS = 30_000;

/** Gives each task a worker of its own, so that it holds up nothing else and can be stopped. */
export class WorkerPool<Host extends Pick<WorkerHost<OperationTable>, "stop">> {
  private readonly size: number = Math.max(2, (globalThis.navigator?.hardwareConcurrency ?? 2) - 1);
  private readonly idle = new Map<Host, ReturnType<typeof setTimeout>>();
  private readonly busy = new Set<Host>();
  private readonly waiting = new Set<() => void>();

  constructor(private readonly create: () => Host) {}

  /** Readies a worker ahead of its task, unless one is idle. */
  warmUp(prepare: (host: Host) => void): void {
    if (this.idle.size > 0 || this.busy.size >= this.size) return;
    const host = this.create();
    prepare(host);
    this.rest(host);
  }

  async run<T>(task: (host: Host) => Promise<T>, signal: AbortSignal): Promise<T> {
    while (this.busy.size >= this.size)
      await abortable(new Promise<void>((wake) => this.waiting.add(wake)), signal);
    throwIfAborted(signal);
    const [host = this.create()] = [...this.idle.keys()].slice(-1);
    clearTimeout(this.idle.get(host));
    this.idle.delete(host);
    this.busy.add(host);
    try {
      return await abortable(task(host), signal);
    } finally {
      this.busy.delete(host);
      if (signal.aborted) host.stop(abortError(signal));
      else this.rest(host);
      for (const wake of this.waiting) wake();
      this.waiting.clear();
    }
  }

  stop(): void {
    for (const host of [...this.idle.keys(), ...this.busy]) this.release(host);
  }

  private rest(host: Host): void {
    this.idle.set(
      host,
      setTimeout(() => this.release(host), IDLE_MS),
    );
  }

  private release(host: Host): void {
    clearTimeout(this.idle.get(host));
    this.idle.delete(host);
    host.stop();
  }
}
