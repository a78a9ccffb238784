import { abortError, ignore, throwIfAborted } from "../../values/async";
import { failure, inShort, MidenError } from "../../values/errors";
import { currentVisit } from "../visit";
import type { Ask, FromWorker, OnProgress, OperationTable, ToWorker } from "./messages";
import { spawn, wasRefusedByPolicy } from "./spawn";

const WORKER_START_TIMEOUT_MS = 60_000;
/** A script can make the SDK ask the node again and again, so only this much of that is excused. */
const NODE_ALLOWANCE_MS = 30_000;
const TICK_MS = 250;

const noKeystore: Ask = () => Promise.reject(failure("KEY_NOT_FOUND", "There is no signer."));

/** Where a host's operations run. */
export interface WorkerSource<Operations> {
  /** What the worker is given when it starts. */
  target: unknown;
  create(): Worker;
  /** The same operations on this thread, for where there are no workers. */
  local(): Promise<Operations>;
  /** Asked whenever the worker is idle, with the number of calls that it has served. */
  isWornOut?(served: number): boolean;
}

interface Call {
  resolve(value: unknown): void;
  reject(error: unknown): void;
  keystore: Ask;
  limitMs: number | undefined;
  timer?: ReturnType<typeof setInterval>;
}

/**
 * Runs operations in a worker of its own, or on this thread where there are no workers (Node). The worker starts
 * on first use. If it fails, every open call is rejected and the next call starts a new one.
 */
export class WorkerHost<Operations extends OperationTable> {
  /** Told how far a sync has come that needs many calls. */
  onProgress: OnProgress = ignore;
  private worker: Worker | undefined;
  private local: Promise<Operations> | undefined;
  private startTimer: ReturnType<typeof setTimeout> | undefined;
  private readonly calls = new Map<number, Call>();
  private readonly visit = currentVisit();
  private forgetVisit: () => void = ignore;
  private lastId = 0;
  private hasStarted = false;
  private served = 0;
  private isWaiting = false;

  constructor(private readonly source: WorkerSource<Operations>) {}

  /**
   * A call that works for longer than `limitMs` at a stretch stops the worker. Its start and the waits for the keystore
   * or the node do not count. So does a call whose `signal` fires. Without a worker there is nothing to stop.
   */
  async run<Name extends keyof Operations & string>(
    name: Name,
    argument: Parameters<Operations[Name]>[0],
    keystore: Ask = noKeystore,
    limitMs?: number,
    signal?: AbortSignal,
  ): Promise<Awaited<ReturnType<Operations[Name]>>> {
    type Result = Awaited<ReturnType<Operations[Name]>>;
    throwIfAborted(this.visit.signal);
    throwIfAborted(signal);
    if (typeof Worker === "undefined") {
      const operations = await (this.local ??= this.source.local());
      return (await operations[name]!(argument, keystore as never)) as Result;
    }
    this.start();

    const id = ++this.lastId;
    const onAbort = (): void => this.stopFor(id, abortError(signal!));
    signal?.addEventListener("abort", onAbort);
    return (await new Promise((resolve, reject) => {
      this.post({ type: "run", id, name, argument });
      this.calls.set(id, { resolve, reject, keystore, limitMs });
      this.startClock(id);
    }).finally(() => signal?.removeEventListener("abort", onAbort))) as Result;
  }

  start(): void {
    const { visit } = this;
    if (this.worker || typeof Worker === "undefined" || visit.signal.aborted) return;
    try {
      this.worker = spawn(this.source.create);
    } catch (cause) {
      throw workerError("it was blocked", cause);
    }
    this.forgetVisit = visit.onEnd(() => this.stop(abortError(visit.signal)));
    this.worker.onmessage = ({ data }: MessageEvent<FromWorker>) => this.receive(data);
    this.worker.onerror = (event) => {
      event.preventDefault();
      // The browser reports a policy's violation a moment after the failure that it caused.
      const { worker } = this;
      setTimeout(() => this.worker === worker && this.fail(event.message || "its script did not load"), 50);
    };
    this.hasStarted = false;
    this.served = 0;
    this.isWaiting = false;
    this.startTimer = setTimeout(() => this.fail("it did not start in time"), WORKER_START_TIMEOUT_MS);
    this.post({ type: "start", target: this.source.target });
  }

  get isRunning(): boolean {
    return !!this.worker;
  }

  stop(reason: MidenError = failure("ABORTED", "The client was stopped.")): void {
    clearTimeout(this.startTimer);
    this.forgetVisit();
    this.worker?.terminate();
    this.worker = undefined;
    for (const call of this.calls.values()) {
      clearInterval(call.timer);
      call.reject(reason);
    }
    this.calls.clear();
  }

  private startClock(id: number): void {
    const call = this.calls.get(id);
    if (!call?.limitMs || !this.hasStarted) return;
    const late = `A script ran for more than ${call.limitMs} ms, so its worker was stopped.`;
    const endsAt = performance.now() + call.limitMs;
    let [last, excused] = [performance.now(), 0];
    call.timer = setInterval(() => {
      const now = performance.now();
      if (this.isWaiting) excused += now - last;
      last = now;
      if (now < endsAt + Math.min(excused, NODE_ALLOWANCE_MS)) return;
      this.stopFor(id, inShort("The program ran too long, and was stopped.", failure("TIMEOUT", late)));
    }, TICK_MS);
  }

  private stopFor(id: number, error: MidenError): void {
    const call = this.calls.get(id);
    if (!call) return;
    call.reject(error);
    this.stop(
      failure("SDK_CRASHED", "The SDK's worker was stopped, because another call's script did not end."),
    );
  }

  private fail(reason: string): void {
    this.stop(
      this.hasStarted
        ? failure("SDK_CRASHED", `The SDK crashed in its worker: ${reason}`)
        : workerError(reason),
    );
  }

  private post(message: ToWorker): void {
    this.worker?.postMessage(message);
  }

  private receive(message: FromWorker): void {
    if (message.type === "started") {
      this.hasStarted = true;
      for (const id of this.calls.keys()) this.startClock(id);
      return clearTimeout(this.startTimer);
    }
    if (message.type === "progress") return this.onProgress(message.progress);
    if (message.type === "waiting") return void (this.isWaiting = message.isWaiting);
    if (message.type === "crashed") return this.fail(message.message);
    const { id } = message;
    const call = this.calls.get(id);
    clearInterval(call?.timer);
    if (message.type === "ask") {
      void call
        ?.keystore(...message.question)
        .then(
          (value) => this.post({ type: "answer", id, failed: false, value }),
          () => this.post({ type: "answer", id, failed: true }),
        )
        .then(() => this.startClock(id));
      return;
    }
    this.calls.delete(id);
    if (message.type === "done") call?.resolve(message.value);
    else if (message.details) call?.reject(new MidenError(message.message, message.details));
    else call?.reject(new Error(message.message));
    this.served++;
    if (this.calls.size === 0 && this.source.isWornOut?.(this.served)) this.stop();
  }
}

function workerError(reason: string, cause?: unknown): MidenError {
  const advice =
    cause || wasRefusedByPolicy() || /security policy|CSP/i.test(reason)
      ? "Check that the page's content security policy allows workers and WASM."
      : "If the app was updated after this page loaded, reload the page.";
  return failure("WORKER_FAILED", `The Miden worker did not start: ${reason}. ${advice}`, cause);
}
