import { ProverError } from "./errors";
import { Pool } from "./pool";
import { preload } from "./preload";

export { ProverError, type ProverErrorCode } from "./errors";

export interface FastProverOptions {
  /** For one proof, where the page is cross-origin isolated. The default is the number of cores, up to 8. */
  threads?: number;
}

/** What `config.prover` of miden-hooks takes. */
export interface FastProver {
  readonly name: string;
  readonly inBrowser: true;
  /** How many it uses on this page. */
  readonly threads: number;
  /** Why its last proof failed, so that another prover had to take over. Null after one that worked. */
  readonly error: ProverError | null;
  /** From serialized `TransactionInputs` to a serialized `ProvenTransaction`. It rejects with a `ProverError`. */
  prove(inputs: Uint8Array, options?: { signal?: AbortSignal }): Promise<Uint8Array>;
  /** Downloads and readies it when the page is idle. */
  preload(): void;
  /** Starts its workers. */
  warmUp(): void;
}

const DEFAULT_THREADS = 8;
const MOST_THREADS = 64;

const provers = new Map<number, FastProver>();

function create(threads: number, cores: number): FastProver {
  const pool = new Pool(threads, cores);
  const prover = {
    name: "miden-hooks-prover",
    inBrowser: true as const,
    threads,
    error: null as ProverError | null,
    async prove(inputs: Uint8Array, { signal }: { signal?: AbortSignal } = {}): Promise<Uint8Array> {
      if (Object.prototype.toString.call(inputs) !== "[object Uint8Array]")
        throw new ProverError("INVALID_ARGUMENT", "inputs: this is no Uint8Array.");
      try {
        const proof = await pool.prove(inputs, signal);
        prover.error = null;
        return proof;
      } catch (error) {
        if (error instanceof ProverError && error.code !== "ABORTED") {
          if (error.message !== prover.error?.message) console.warn(`${prover.name}: ${error.message}`);
          prover.error = error;
        }
        throw error;
      }
    },
    preload,
    // A proof will meet the same failure, and report it.
    warmUp: (): void => void pool.warmUp().catch(() => {}),
  };
  return prover;
}

/**
 * The prover for `config.prover`. A call loads nothing, and equal options give the same object, so it can stand in
 * a component's body and in code that a server renders.
 *
 * @example
 * <MidenProvider config={{ rpcUrl: "testnet", prover: fastProver() }}>
 */
export function fastProver({ threads }: FastProverOptions = {}): FastProver {
  if (threads !== undefined && !(Number.isInteger(threads) && threads >= 1 && threads <= MOST_THREADS))
    throw new ProverError(
      "INVALID_ARGUMENT",
      `threads: it must be a whole number from 1 to ${MOST_THREADS}.`,
    );
  const cores = globalThis.navigator?.hardwareConcurrency ?? 1;
  // WebKit on Linux calls a page isolated, and still shares no memory.
  const canShare = globalThis.crossOriginIsolated && typeof SharedArrayBuffer !== "undefined";
  const count = canShare ? (threads ?? Math.min(cores, DEFAULT_THREADS)) : 1;
  if (!provers.has(count)) provers.set(count, create(count, cores));
  return provers.get(count)!;
}
