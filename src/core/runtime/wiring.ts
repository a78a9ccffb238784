import type { HexId } from "../../values/account-id";
import type { Backend } from "./backend";
import type { StoreChange } from "./changes";
import type { Topic } from "./events";

/** What a subject does around each sync. The steps run in the order in which they are wired. */
export interface SyncStep {
  /** At the start of every sync. */
  begin?(backend: Backend): void;

  /** Under the store lock, before the store is synced. Gives the topics that it changed. */
  prepare?(backend: Backend): Promise<Topic[]>;
  /** Under the same hold of the lock, after the store is synced. Gives the topics that it changed. */
  settle?(backend: Backend, height: number): Promise<Topic[]>;
  /** After every sync that succeeded. `sync()` waits for it, but transactions and the next sync do not. It must not fail. */
  follow?(backend: Backend): Promise<void>;
}

/** All that the runtime knows of the subjects. `core/wire.ts` supplies it. */
export interface Steps {
  /** Makes sure that the store holds the signer's account. Null while no signer is connected. */
  attachSigner(backend: Backend): Promise<HexId | null>;
  /** Finishes what a closed tab left half done, where that must not wait for a sync. */
  recover(backend: Backend): Promise<void>;
  syncSteps: SyncStep[];
  /** Called with each change to the store, before any reader hears of it. */
  watch(backend: Backend, change: StoreChange): Promise<void>;
}

export type Wiring = () => Promise<Steps>;
