import type { Store } from "../../driver";
import { protocol } from "../../drivers";
import { collection } from "../../platform/records";
import { isUp, pagesOf, type MailPage, type Transport } from "../../platform/transport";
import { ignore } from "../../values/async";
import { chunks } from "../../values/lists";
import { trackedTags } from "./tags";

/**
 * Per tag: where the next fetch starts, and where the one after it will. Each stretch is fetched twice, because the
 * transport's cursor is a time and can pass a note that is still being written.
 */
type Cursors = Record<string, [next: string, latest: string]>;

export const cursors = /* @__PURE__ */ collection<Cursors>("transport-cursors", "backup");

/** Tags that share a fetch are split once it brings more than this, until the crowded one is alone. */
const [SHARED_BYTES, SHARED_PAGES] = [2 ** 18, 3];
const PARTS = 8;

export interface MailHandlers {
  /** Gives whether the page is stored. The cursor passes no other. */
  onPage(page: MailPage): Promise<boolean>;
  /** What the transport fails with now, or undefined. */
  onOutcome(error: unknown): void;
}

/** Fetches what the transport has for the store's tags. Anyone can fill a tag, so no tag waits for another. */
export class MailFetcher {
  private readonly busy = new Set<number>();
  private readonly failures = new Map<number, unknown>();
  /** Tags that failed while the transport was up. Each is fetched by itself until that works. */
  private readonly apart = new Set<number>();
  private isStopped = false;

  constructor(
    private readonly store: Store,
    private readonly transport: Transport,
    private readonly handlers: MailHandlers,
  ) {}

  /** Fetches every tag that is not being fetched already. */
  async fetch(): Promise<void> {
    const all = await trackedTags(this.store);
    for (const tag of this.failures.keys()) if (!all.includes(tag)) this.failures.delete(tag);
    const from = await this.cursorsOf(all);
    const groups = new Map<string, number[]>();
    for (const tag of all.filter((each) => !this.busy.has(each))) {
      const key = this.apart.has(tag) ? `tag ${tag}` : (from[tag]?.[0] ?? "0");
      groups.set(key, [...(groups.get(key) ?? []), tag]);
      this.busy.add(tag);
    }
    const parts = [...groups.values()].flatMap((group) => chunks(group, protocol.limits.tagsPerFetch));
    await Promise.all(parts.map((part) => this.serve(part, from)));
  }

  /** What is under way moves no cursor after this. */
  stop(): void {
    this.isStopped = true;
  }

  /** A tag that was dropped starts from the beginning if it comes back. */
  private async cursorsOf(tags: number[]): Promise<Cursors> {
    const saved = (await cursors.get(this.store, "all")) ?? {};
    const names = new Set(tags.map(String));
    if (Object.keys(saved).some((tag) => !names.has(tag)))
      await cursors.update(this.store, "all", (current = {}) =>
        Object.fromEntries(Object.entries(current).filter(([tag]) => names.has(tag))),
      );
    return saved;
  }

  private async serve(tags: number[], from: Cursors, isSuspect: boolean = false): Promise<void> {
    let error: unknown;
    try {
      if (!(await this.drain(tags, from))) return await this.split(tags, from);
    } catch (cause) {
      if (tags.length > 1 && (await isUp(this.transport))) return this.split(tags, from);
      error = cause;
    }
    for (const tag of tags) {
      this.busy.delete(tag);
      if (error) this.failures.set(tag, error);
      else for (const marked of [this.failures, this.apart]) marked.delete(tag);
    }
    if (error && isSuspect && tags.length === 1) this.apart.add(tags[0]!);
    if (!this.isStopped) this.handlers.onOutcome([...this.failures.values()][0]);
  }

  private async split(tags: number[], from: Cursors): Promise<void> {
    if (this.isStopped) return;
    const parts = chunks(tags, Math.ceil(tags.length / PARTS));
    await Promise.all(parts.map((part) => this.serve(part, from, true)));
  }

  /** False if the tags have too much mail to share a fetch. */
  private async drain(tags: number[], from: Cursors): Promise<boolean> {
    const isShared = tags.length > 1;
    const start = BigInt(from[tags[0]!]?.[0] ?? 0);
    // What any tag had reached before this fetch began is behind these too. So one fetch soon serves all tags.
    let reached = Object.values(from).reduce((most, [, latest]) => max(most, BigInt(latest)), start);
    // Each page is stored while the next is fetched.
    let [count, storing] = [0, Promise.resolve(true)];
    for await (const page of pagesOf(this.transport, tags, start, isShared ? SHARED_BYTES : undefined)) {
      if (!(await storing) || this.isStopped) return true;
      reached = max(reached, page.to);
      if (page.envelopes.length === 0) break;
      if (isShared && ++count === SHARED_PAGES) return false;
      storing = this.handlers.onPage(page);
    }
    if (!(await storing)) return true;
    await this.acknowledge(tags, from, String(reached)).catch(ignore);
    return true;
  }

  /** If a tag's cursors moved meanwhile, another tab or a restored backup knows better. */
  private async acknowledge(tags: number[], from: Cursors, reached: string): Promise<void> {
    const moved = tags.filter((tag) => !from[tag]?.every((cursor) => cursor === reached));
    if (moved.length === 0) return;
    await cursors.update(this.store, "all", (current = {}) => {
      const next = { ...current };
      for (const tag of moved)
        if (!this.isStopped && String(current[tag]) === String(from[tag]))
          next[tag] = [from[tag]?.[1] ?? "0", reached];
      return next;
    });
  }
}

function max(a: bigint, b: bigint): bigint {
  return a > b ? a : b;
}

export function rewindMail(store: Store): Promise<void> {
  return cursors.save(store, "all", undefined);
}
