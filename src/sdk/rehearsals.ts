import type { HexId } from "../values/account-id";
import type { Proposal } from "../values/effects";
import { Engine } from "./engine/engine";
import { consumeRequest, type Consumed } from "./requests";
import { SCRIPT_LIMIT_MS } from "./simulation";
import type { Store } from "./store";
import { copyAccount } from "./tables/account-copy";
import type { Tables } from "./tables/database";
import { readAccountRow } from "./tables/rows";
import { withScratchStore } from "./tables/scratch";

const IDLE_MS = 30_000;

/** What consuming these serialized notes together would do. It rejects with `TIMEOUT` if a script does not end. */
export type Rehearse = (notes: Consumed[]) => Promise<Proposal>;

/**
 * Runs strangers' scripts in a worker of their own, on a copy of the account. On the store itself, a script that
 * never ends would keep the SDK's last read open, and with it every write waiting.
 */
export class Rehearsals {
  private readonly engine: Engine;
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly store: Store) {
    this.engine = new Engine(store.connection);
  }

  /** The caller holds the store lock. */
  async copy(accountId: HexId): Promise<Tables> {
    return copyAccount(this.store.db, await readAccountRow(this.store.db, accountId));
  }

  /** One caller at a time, across tabs. */
  async run<T>(accountId: HexId, copy: Tables, work: (rehearse: Rehearse) => Promise<T>): Promise<T> {
    const { db } = this.store;
    const inCopy = (storeName: string): Promise<T> =>
      work((notes) =>
        this.engine.run(
          "rehearse",
          { storeName, accountId, request: consumeRequest(notes) },
          undefined,
          SCRIPT_LIMIT_MS,
        ),
      );
    clearTimeout(this.timer);
    try {
      return await withScratchStore(db, copy, inCopy, db.name);
    } finally {
      this.timer = setTimeout(() => this.stop(), IDLE_MS);
    }
  }

  stop(): void {
    clearTimeout(this.timer);
    this.engine.stop();
  }
}
