import type { SavedStore } from "../platform/saved-stores";
import type { OnProgress } from "../platform/workers/messages";
import type { MidenError } from "../values/errors";
import type { Backups } from "./backups";
import type { Formats } from "./formats";
import type { Preview, Store } from "./store";

/** All that `core/` knows of an SDK or a protocol. `Protocol` and `Compiler` are loaded apart from the rest. */
export interface Driver {
  readonly formats: Formats;
  readonly backups: Backups;
  /** Loads the SDK. A store that has its genesis block opens without the node. */
  open(target: Target, options: OpenOptions): Promise<Store>;
  /** Reads a store before the SDK has loaded. Undefined unless this SDK wrote it, on the node's chain. */
  preview<T>(target: Target, read: (store: Preview) => Promise<T>): Promise<T | undefined>;
  /** Empties the sandbox's store, which need not be open, and starts a new chain. */
  resetSandbox(target: Target): Promise<void>;
}

export interface Target {
  /** Null for the sandbox. */
  rpcUrl: string | null;
  storeName: string;
  seed?: Uint8Array;
}

export interface OpenOptions {
  transportUrl: string | null;
  /** How long a new store waits for its genesis block. */
  timeoutMs: number;
  /** Stops the opening, and later the proofs and trials that are under way. */
  signal: AbortSignal;
  lock<T>(name: "open" | "store", work: () => Promise<T>): Promise<T>;
  /** Told of the copy that is taken of a store too old for this SDK. */
  onSaved(copy: SavedStore): void;
  /** Told when the open store turns out to have been deleted. */
  onGone(error: MidenError): void;
  /** Told how far a sync has come that needs many calls. */
  onProgress: OnProgress;
}
