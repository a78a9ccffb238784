import type { FeeRules, OpenOptions, Store } from "../../driver";
import type { Database } from "../../platform/database";
import type { Connection } from "./connection";
import type { Engine } from "./engine/engine";
import type { RawClient } from "./load";

/** What this driver's own code has of an open store. */
export interface Context {
  connection: Connection;
  db: Database;
  /** Used only for calls that wait for nothing, so it is never busy. */
  builder: RawClient;
  engine: Engine;
  fee: FeeRules;
  /** Keeps the engine's worker from being replaced. */
  keepEngine(): void;
  options: OpenOptions;
}

/** Every store that this driver is given is one that it has opened. */
export function contextOf(store: Store): Store & Context {
  return store as Store & Context;
}
