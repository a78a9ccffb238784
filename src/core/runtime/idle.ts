import { ignore } from "../../values/async";
import { readJournal } from "../transactions/journal";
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
  private isStale = true;

  constructor(private readonly backend: Backend) {}

  isStoreLarge(): boolean {
    const { accounts, notes } = this.backend.changes.snapshot;
    return accounts.size + notes.size >= LARGE_STORE;
  }

  /** Call when the store may have changed, and with it what is watched. */
  invalidate(): void {
    this.isStale = true;
  }

  /** Call after the SDK has synced. */
  caughtUp(): void {
    this.quietTo = null;
    this.isStale = true;
  }

  /** For whatever depends on the store's block being the one that `syncHeight` shows. */
  async catchUp(): Promise<void> {
    if (this.quietTo !== null) await this.backend.miden.sync().catch(ignore);
  }

  /** The chain's height if a sync would change nothing but the height, else null. */
  async height(): Promise<number | null> {
    const { backend } = this;

    if (backend.connection.sandbox || !backend.chainChecked || !this.isStoreLarge()) return null;
    if ((await readJournal(backend)).length > 0) return null;
    const after = this.isStale ? null : this.quietTo;
    this.isStale = false;
    const quiet = await backend.engine.run("checkQuiet", after).catch(() => null);
    if (
      !quiet ||
      quiet.tip >=
        Math.min(quiet.storeHeight + MAX_LAG_BLOCKS, backend.notes.nextHeight, backend.trials.nextHeight)
    ) {
      this.isStale = true;
      return null;
    }
    return (this.quietTo = quiet.tip);
  }
}
