import { abortable, abortError, throwIfAborted } from "../../values/async";
import type { Connection } from "../connection";
import { Engine } from "./engine";

const IDLE_MS = 30_000;

/** Proves in workers of its own, so that a proof holds up nothing else and can be stopped. */
export class ProverPool {
  private readonly size: number = Math.max(2, (globalThis.navigator?.hardwareConcurrency ?? 2) - 1);
  private readonly idle = new Map<Engine, ReturnType<typeof setTimeout>>();
  private readonly busy = new Set<Engine>();
  private readonly waiting = new Set<() => void>();

  constructor(private readonly connection: Connection) {}

  /** Starts a worker ahead of a proof, so that it loads while the transaction executes. */
  warmUp(): void {
    if (this.idle.size > 0 || this.busy.size >= this.size) return;
    const engine = new Engine(this.connection);
    engine.start();
    engine.openClient();
    this.rest(engine);
  }

  /** `prover` is a serialized `TransactionProver`. */
  async prove(result: Uint8Array, prover: string, signal: AbortSignal): Promise<Uint8Array> {
    while (this.busy.size >= this.size)
      await abortable(new Promise<void>((wake) => this.waiting.add(wake)), signal);
    throwIfAborted(signal);
    const [engine = new Engine(this.connection)] = [...this.idle.keys()].slice(-1);
    clearTimeout(this.idle.get(engine));
    this.idle.delete(engine);
    this.busy.add(engine);
    try {
      return await abortable(engine.run("prove", { result, prover }), signal);
    } finally {
      this.busy.delete(engine);
      if (signal.aborted) engine.stop(abortError(signal));
      else this.rest(engine);
      for (const wake of this.waiting) wake();
      this.waiting.clear();
    }
  }

  stop(): void {
    for (const engine of [...this.idle.keys(), ...this.busy]) this.release(engine);
  }

  private rest(engine: Engine): void {
    this.idle.set(
      engine,
      setTimeout(() => this.release(engine), IDLE_MS),
    );
  }

  private release(engine: Engine): void {
    clearTimeout(this.idle.get(engine));
    this.idle.delete(engine);
    engine.stop();
  }
}
