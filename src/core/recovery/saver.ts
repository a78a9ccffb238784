/** The continuous backup of one store in one tab: when it runs, and what becomes of its failures. */
import { backoff, coalesce, ignore } from "../../values/async";
import { hasCode, type MidenError } from "../../values/errors";
import { AccountCache } from "../accounts/read";
import type { Safeguard, Saver } from "../accounts/saver";
import { marks, newMark, progressRecords } from "../backup/progress";
import { recoverJournal } from "../journal/journal";
import { Inbox } from "../notes/inbox";
import type { Backend } from "../runtime/backend";
import { toMidenError } from "../runtime/errors";
import type { Topic } from "../runtime/events";
import { readLink } from "../signers/phrase";
import { Exchange } from "./exchange";
import { parseItemKey, TOPICS } from "./items";
import { vaultIsLocked } from "./pack";
import { damaged, Shelf } from "./shelf";
import { findUnsaved } from "./unsaved";
import { audit, compact } from "./upkeep";

/** Changes come in bursts. */
const PAUSE_MS = 100;
const [FIRST_RETRY_MS, MAX_RETRY_MS] = [1000, 30_000];
const AUDIT_MS = 86_400_000;

export class ContinuousSaver implements Saver {
  /** Why the last exchange failed, or what it could not save or read. */
  error: MidenError | null = null;
  private failures = 0;
  private timer: ReturnType<typeof setTimeout> | undefined;
  /** What the readers have yet to be told of. */
  private readonly stale = new Set<Topic>();
  private upkeep: Promise<unknown> | undefined;

  constructor(private readonly backend: Backend) {
    backend.signal.addEventListener("abort", () => clearTimeout(this.timer));
    backend.on("change", (topics) => {
      if (this.failures === 0 && (topics.size > 1 || !topics.has("recovery")))
        this.after(PAUSE_MS, () => (topics.has("vault") ? this.flush() : this.flushIfUnsaved()));
    });
  }

  /** Whether to try the storage now. One that is optional and has just failed holds no transaction up. */
  private get isAwaited(): boolean {
    return this.failures === 0 || !!this.backend.miden.settings.recovery?.required;
  }

  async catchUp(): Promise<void> {
    if (this.isAwaited)
      await this.alone(() => this.exchange(false, (each) => each.pull())).catch(this.unlessOptional);
  }

  save(safeguard: Safeguard): Promise<void> {
    const { backend } = this;
    return this.around((save) =>
      backend.lock("store", () => recoverJournal(backend).then(() => save(safeguard))),
    );
  }

  around<T>(work: (save: Saver["save"]) => Promise<T>): Promise<T> {
    if (!this.isAwaited) return work((safeguard) => this.mark(safeguard));
    return this.alone(() => work((safeguard) => this.saveNow(safeguard).catch(this.unlessOptional)));
  }

  /** Takes in and saves all that there is. It never rejects, and tries again by itself. */
  readonly flush: () => Promise<void> = coalesce(async () => {
    const done = await this.alone(() => this.exchange(false, (each) => each.push())).catch(ignore);
    if (done)
      this.upkeep ??= this.keepUp(done)
        .catch(ignore)
        .finally(() => (this.upkeep = undefined));
  });

  /** After a sync. While the storage fails, the retries keep their own pace. */
  async follow(): Promise<void> {
    if (this.failures === 0) await this.flush();
  }

  async unsaved(): Promise<ReturnType<typeof parseItemKey>[]> {
    const progress = await progressRecords.get(this.backend.store, "current");
    return [...(await findUnsaved(this.backend, progress?.stamps ?? {})).keys].map(parseItemKey);
  }

  /** Runs `work` under the recovery lock, and then tells the readers. */
  async alone<T>(work: () => Promise<T>): Promise<T> {
    const { backend } = this;
    try {
      return await backend.lock("recovery", work);
    } finally {
      const topics = [...this.stale];
      this.stale.clear();
      const told = topics.length > 0 && backend.changes.publish(...topics).catch(ignore);
      if (told && topics.includes("notes")) await told.then(() => void backend.part(Inbox).collect());
    }
  }

  /** Null if the phrase or the storage has gone meanwhile. The caller holds the recovery lock. */
  async exchange(isSending: boolean, work: (exchange: Exchange) => Promise<void>): Promise<Exchange | null> {
    const { backend } = this;
    const [link, storage] = [await readLink(backend), backend.miden.settings.recovery?.storage];
    if (!link || !storage) return null;
    const exchange = new Exchange(backend, link, new Shelf(storage, link), isSending);
    try {
      await work(exchange);
    } catch (cause) {
      if (hasCode(cause, "TRANSACTION_REFUSED")) throw cause;
      this.after(backoff(FIRST_RETRY_MS, this.failures++, MAX_RETRY_MS), this.flush);
      throw this.report(toMidenError(cause, "RECOVERY_FAILED"));
    } finally {
      if (exchange.hasSaved) this.stale.add("recovery");
      if (exchange.received.length > 0) for (const topic of TOPICS) this.stale.add(topic);
    }
    // A storage that can be read may still refuse writes.
    if (!exchange.waiting) return exchange;
    this.failures = 0;
    this.report(
      exchange.waiting.length > 0 ? vaultIsLocked() : exchange.progress.gaps.length > 0 ? damaged() : null,
    );
    return exchange;
  }

  /** The same error stays the same object, so that no reader renders for it again. */
  private report(error: MidenError | null): MidenError | null {
    if (error?.message !== this.error?.message) {
      this.error = error;
      this.stale.add("recovery");
    }
    return error;
  }

  private readonly unlessOptional = (error: unknown): void => {
    if (hasCode(error, "TRANSACTION_REFUSED") || this.backend.miden.settings.recovery?.required) throw error;
  };

  private after(ms: number, work: () => Promise<void>): void {
    clearTimeout(this.timer);
    if (!this.backend.signal.aborted) this.timer = setTimeout(() => void work().catch(ignore), ms);
  }

  private async flushIfUnsaved(): Promise<void> {
    if ((await readLink(this.backend)) && (await this.unsaved()).length > 0) await this.flush();
  }

  private async mark({ footprint }: Safeguard): Promise<void> {
    if (footprint)
      await marks.save(this.backend.store, `transaction/${footprint.transactionId}`, newMark(footprint));
  }

  /** Nobody can tell which secret a transaction depends on, so it needs them all. */
  private async saveNow(safeguard: Safeguard): Promise<void> {
    await this.mark(safeguard);
    const waiting = (await this.exchange(true, (each) => each.push(safeguard.check)))?.waiting ?? [];
    const own = waiting.length > 0 && (await this.backend.part(AccountCache).read(safeguard.accountId));
    const isNeeded = ({ kind, name }: ReturnType<typeof parseItemKey>): boolean =>
      kind === "secret" || (!!own && own.keys.includes(name));
    if (waiting.map(parseItemKey).some(isNeeded)) throw vaultIsLocked();
  }

  private async keepUp({ shelf, stored: { head }, progress }: Exchange): Promise<void> {
    const { backend } = this;
    if (Math.abs(Date.now() - progress.auditedAt) < AUDIT_MS) return compact(shelf, head);
    await audit(shelf, head);
    await backend.lock("recovery", () =>
      progressRecords.update(
        backend.store,
        "current",
        (known) => known && { ...known, auditedAt: Date.now() },
      ),
    );
  }
}
