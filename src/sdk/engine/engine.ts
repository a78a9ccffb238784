import { abortError, ignore, throwIfAborted } from "../../values/async";
import { failure, MidenError } from "../../values/errors";
import type { Connection, Keystore } from "../connection";
import type { OnProgress } from "../internals/node-calls";
import { currentVisit } from "../visit";
import type { Operations } from "./operations";
import type { FromWorker, Operation, OperationName, ToWorker } from "./protocol";
import { startWorker, wasRefusedByPolicy } from "./start-worker";

const WORKER_START_TIMEOUT_MS = 60_000;

/**
 * The SDK leaks a closure with each reply from the node (wasm-streams 0.4), 0.4 MB in a thousand syncs. So a worker
 * that has served this many calls is replaced when it is next idle.
 */
const CALLS_PER_WORKER = 1000;

const noKeystore: Keystore = () => Promise.reject(failure("KEY_NOT_FOUND", "There is no signer."));

interface Call {
  resolve(value: unknown): void;
  reject(error: unknown): void;
  keystore: Keystore;
  limitMs: number | undefined;
  timer?: ReturnType<typeof setTimeout>;
}

/**
 * Runs operations in a worker of its own, or on this thread where there are no workers (Node). The worker starts
 * on first use. If it fails, every open call is rejected and the next call starts a new one.
 */
export class Engine {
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
  /** A new worker would start the seeded faucets again from the first. */
  private hasUsedSeed = false;

  constructor(private readonly connection: Connection) {}

  /**
   * A call that works for longer than `limitMs` at a stretch stops the worker. Its start and the waits for the keystore
   * do not count. Without a worker there is nothing to stop.
   */
  async run<Name extends OperationName>(
    name: Name,
    argument: Parameters<Operations[Name]>[0],
    keystore: Keystore = noKeystore,
    limitMs?: number,
  ): Promise<Awaited<ReturnType<Operations[Name]>>> {
    type Result = Awaited<ReturnType<Operations[Name]>>;
    throwIfAborted(this.visit.signal);
    if (typeof Worker === "undefined") {
      this.local ??= import("./operations").then((module) => module.createOperations(this.connection));
      return (await ((await this.local)[name] as Operation)(argument, keystore)) as Result;
    }
    this.start();
    this.hasUsedSeed ||= name === "newFaucet" && !!this.connection.target.seed;
    return (await new Promise((resolve, reject) => {
      const id = ++this.lastId;
      this.post({ type: "run", id, name, argument });
      this.calls.set(id, { resolve, reject, keystore, limitMs });
      this.startClock(id);
    })) as Result;
  }

  start(): void {
    const { visit } = this;
    if (this.worker || typeof Worker === "undefined" || visit.signal.aborted) return;
    try {
      this.worker = startWorker();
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
    this.startTimer = setTimeout(() => this.fail("it did not start in time"), WORKER_START_TIMEOUT_MS);
    this.post({ type: "start", target: this.connection.target });
  }

  /** Has a worker that is running open the store ahead of its first call. */
  openClient(): void {
    if (this.worker) this.run("openClient", undefined).catch(ignore);
  }

  stop(reason: MidenError = failure("ABORTED", "The client was stopped.")): void {
    clearTimeout(this.startTimer);
    this.forgetVisit();
    this.worker?.terminate();
    this.worker = undefined;
    for (const call of this.calls.values()) {
      clearTimeout(call.timer);
      call.reject(reason);
    }
    this.calls.clear();
  }

  private startClock(id: number): void {
    const call = this.calls.get(id);
    if (!call?.limitMs || !this.hasStarted) return;
    call.timer = setTimeout(() => {
      call.reject(
        failure("TIMEOUT", `A script ran for more than ${call.limitMs} ms, so its worker was stopped.`),
      );
      this.stop(
        failure("SDK_CRASHED", "The SDK's worker was stopped, because another call's script did not end."),
      );
    }, call.limitMs);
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
    if (message.type === "crashed") return this.fail(message.message);
    const { id } = message;
    const call = this.calls.get(id);
    clearTimeout(call?.timer);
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
    else if (message.code)
      call?.reject(new MidenError(message.message, { code: message.code, field: message.field }));
    else call?.reject(new Error(message.message));
    if (++this.served >= CALLS_PER_WORKER && this.calls.size === 0 && !this.hasUsedSeed) this.stop();
  }
}

function workerError(reason: string, cause?: unknown): MidenError {
  const advice =
    cause || wasRefusedByPolicy() || /security policy|CSP/i.test(reason)
      ? "Check that the page's content security policy allows workers and WASM."
      : "If the app was updated after this page loaded, reload the page.";
  return failure("WORKER_FAILED", `The Miden worker did not start: ${reason}. ${advice}`, cause);
}
