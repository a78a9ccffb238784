import { ignore } from "../../values/async";
import type { Backend } from "./backend";

/** Below this many accounts and notes, the SDK's sync is cheap enough to run every time. */
const LARGE_STORE = 32;
const MAX_LAG_BLOCKS = 200;

/**
 * The SDK's sync decodes every account and unspent note, also when nothing has happened. So for a large store the
 * timer first asks the node whether anything has. If not, the store stays at its block until something needs it newer.
 */
export class IdleCheck {
  /** The height up to which the chain is known to hold nothing new. Null while the store itself is at the last one seen. */
  private quietTo: number | null = null;
  /** The store's revision when what to watch was last read. */
  private watchedAt: number | null = null;

  constructor(private readonly backend: Backend) {}

  isStoreLarge(): boolean {
    const { accounts, notes } = this.backend.changes.snapshot;
    return accounts.size + notes.size >= LARGE_STORE;
  }

  /** Call after the SDK has synced. */
  caughtUp(): void {
    this.quietTo = null;
    this.watchedAt = null;
  }

  /** For whatever depends on the store's block being the one that `syncHeight` shows. */
  async catchUp(): Promise<void> {
    if (this.quietTo !== null) await this.backend.miden.sync().catch(ignore);
  }

  /** The chain's height if a sync would change nothing but the height, else null. */
  async height(): Promise<number | null> {
    const { store, changes } = this.backend;
    if (store.isSandbox || !this.isStoreLarge()) return null;

    const after = this.watchedAt === changes.revision ? this.quietTo : null;
    this.watchedAt = changes.revision;
    const quiet = await store.engine.run("checkQuiet", after).catch(() => null);
    if (!quiet || quiet.tip >= Math.min(quiet.storeHeight + MAX_LAG_BLOCKS, changes.nextDueHeight)) {
      this.watchedAt = null;
      return null;
    }
    return (this.quietTo = quiet.tip);
  }
}
