import type { MidenEvents } from "./events";
import type { Signer } from "./signer";

/** A runtime outside React, from `createMiden`. Every action takes one as its first argument. */
export interface Miden {
  /** Resolves once the runtime is ready, and rejects with the reason if it is not going to be. */
  ready(): Promise<unknown>;
  /** Resolves after a sync that began after the call. */
  sync(): Promise<void>;
  /** Starts again after a failure, without waiting for the automatic retry. */
  retry(): Promise<void>;
  /** Listens to an event, and returns a function that stops listening. */
  on<Name extends keyof MidenEvents>(name: Name, handler: (event: MidenEvents[Name]) => void): () => void;
  /** Takes the signer's newest state. A signer with another `storeName` needs a new runtime. */
  setSigner(signer: Signer | null): void;
  /** Aborts what has not been submitted, and closes the store. */
  stop(): Promise<void>;
}
