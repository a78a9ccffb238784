import { spawn } from "../../src/platform/workers/spawn";
import { messageOf, ProverError } from "./errors";
import type { Order, Report } from "./messages";

/**
 * The workers around one memory, which make one proof at a time. The page starts the helpers too, since a leader
 * that waits for them cannot, and so that the page can end them all.
 */
export class Team {
  /** Set once it has stopped. */
  error: ProverError | undefined;
  private readonly workers: Worker[] = [];
  private task: { resolve(proof: Uint8Array): void; reject(error: ProverError): void } | undefined;

  constructor(
    private readonly module: WebAssembly.Module,
    threads: number,
  ) {
    this.hire({ module, threads });
  }

  run(order: Order): Promise<Uint8Array> {
    return new Promise((resolve, reject) => {
      if (this.error) return reject(this.error);
      this.task = { resolve, reject };
      this.workers[0]!.postMessage(order);
    });
  }

  /** A WebAssembly memory never shrinks, so this is the only way to give it back. */
  stop(error: ProverError = new ProverError("ABORTED", "The prover was stopped.")): void {
    this.error ??= error;
    for (const worker of this.workers.splice(0)) worker.terminate();
    this.task?.reject(this.error);
  }

  private hire(order: Order): void {
    const fail = (reason: string): void =>
      this.stop(new ProverError("WORKER_FAILED", `The prover's worker did not start: ${reason}`));
    try {
      // Bundlers recognise exactly this expression.
      const worker = spawn(() => new Worker(new URL("./worker.js", import.meta.url), { type: "module" }));
      this.workers.push(worker);
      worker.onmessage = ({ data }: MessageEvent<Report>) => this.hear(data);
      worker.onmessageerror = () => fail("its memory cannot be shared.");
      worker.onerror = (event) => {
        event.preventDefault();
        fail(event.message || "its script did not load.");
      };
      worker.postMessage(order);
    } catch (error) {
      fail(messageOf(error));
    }
  }

  private hear(report: Report): void {
    if (this.error) return;
    if ("helper" in report) this.hire({ module: this.module, helper: report.helper });
    else if ("proof" in report) this.task?.resolve(report.proof);
    else this.stop(new ProverError(report.code, report.message));
  }
}
