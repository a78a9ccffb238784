/**
 * One look at the storage, and one write to it. A device always takes in the others' items before it adds its own, and
 * the head is replaced only if nobody came between. The caller holds the recovery lock.
 */
import { decodeRecord, reviseRecords } from "../../platform/records";
import { backoff, sleep } from "../../values/async";
import { randomBytes, toHex } from "../../values/bytes";
import { deferred, marks, progressRecords, type Mark, type Progress } from "../backup/progress";
import { recoverJournal } from "../journal/journal";
import { reconcile } from "../journal/reconcile";
import type { Backend } from "../runtime/backend";
import type { Link } from "../signers/phrase";
import { VaultKey } from "../signers/vault-key";
import { packItems } from "./pack";
import { latestOf, sizeOf, unreachable, type Head, type Item, type Shelf, type Stored } from "./shelf";
import { unpackRows } from "./unpack";
import { unpackRecords, unpackSecrets } from "./unpack-records";
import { findUnsaved, markEverything, type Unsaved } from "./unsaved";

/** A longer tail becomes a segment. A transaction that waits leaves that to the next write, up to the second limit. */
const [TAIL_BYTES, MAX_TAIL_BYTES] = [2 ** 14, 2 ** 18];
const TRIES = 8;

export class Exchange {
  /** What it has taken in from other devices. */
  readonly received: Item[] = [];
  /** Set by `push`: the keys and secrets that could not be saved, because the vault is locked. */
  waiting: string[] | undefined;
  hasSaved = false;
  /** These two are set by `pull`. */
  stored!: Stored;
  progress!: Progress;

  /** With `isSending`, the caller holds the store lock too, and may have a transaction half written. */
  constructor(
    private readonly backend: Backend,
    private readonly link: Link,
    readonly shelf: Shelf,
    private readonly isSending: boolean,
  ) {}

  async pull(): Promise<void> {
    const { backend, shelf } = this;
    await this.takeDeferred();
    for (let tries = 1; ; tries++) {
      const { head, version } = (this.stored = await shelf.readHead());
      const known = await progressRecords.get(backend.store, "current");
      const isBehind = Object.entries(known?.writers ?? {}).some(
        ([writer, seq]) => (head.writers[writer] ?? 0) < seq,
      );
      const progress = (this.progress = known && !isBehind ? known : await this.startOver());
      const unread = head.segments.filter(({ last }) => last > progress.seq);
      const parts = await Promise.all(unread.map((segment) => shelf.readSegment(segment)));
      const lost = unread.flatMap(({ name }, at) => (parts[at] ? [] : name));
      // Another device may have merged it just now.
      if (lost.length > 0 && tries < TRIES && (await shelf.readHead()).version !== version) continue;
      const gaps = [
        ...progress.gaps.filter((gap) => head.segments.some(({ name }) => name === gap)),
        ...lost,
      ];
      if (head.seq === progress.seq && gaps.length === progress.gaps.length) return;
      const items = latestOf([...parts.flatMap((part) => part ?? []), ...head.tail]);
      return this.takeIn(
        items.filter(([, seq, writer]) => seq > progress.seq && writer !== progress.writer),
        { ...progress, seq: head.seq, writers: head.writers, gaps },
      );
    }
  }

  /** Pulls, and then saves all that is unsaved. `check` runs between the two. */
  async push(check?: () => Promise<void>): Promise<void> {
    for (let tries = 0; tries < TRIES; tries++) {
      await this.pull();
      await check?.();
      if (await this.write()) return;
      await sleep(backoff(20, tries, 1000) * (0.5 + Math.random()));
    }
    throw unreachable(
      "It refused every write, as if others kept coming first. Check that its ETags are strong ones.",
    );
  }

  private underLock<T>(work: () => Promise<T>): Promise<T> {
    const { backend } = this;
    return this.isSending ? work() : backend.lock("store", () => recoverJournal(backend).then(work));
  }

  /** For a store that is new to the backup, and for a storage that has lost what this store has seen. */
  private startOver(): Promise<Progress> {
    return this.underLock(async () => {
      const progress = {
        writer: toHex(randomBytes(6)).slice(2),
        seq: 0,
        writers: {},
        stamps: {},
        gaps: [],
        auditedAt: Date.now(),
      };
      await markEverything(this.backend);
      await progressRecords.save(this.backend.store, "current", progress);
      return progress;
    });
  }

  private async takeDeferred(): Promise<void> {
    const { backend } = this;
    const items = [...(await deferred.all(backend.store))].map(([key, text]): Item => [key, 0, "", text]);
    if (items.length === 0 || (await backend.part(VaultKey).read()) === undefined) return;
    await this.underLock(() => unpackSecrets(backend, this.link, items));
    for (const item of items) this.received.push(item);
  }

  private takeIn(items: Item[], progress: Progress): Promise<void> {
    const { backend } = this;
    return this.underLock(async () => {
      for (const item of items) this.received.push(item);
      await unpackSecrets(backend, this.link, items);
      await unpackRows(backend, items);
      await unpackRecords(backend, items, progressRecords.change("current", progress));
      this.progress = progress;
      if (!this.isSending) await reconcile(backend);
    });
  }

  /** A segment that this store could not read is flagged. One that it has read before, and that is flagged, it replaces. */
  private async mendSegments(): Promise<Head["segments"]> {
    const { backend, progress } = this;
    const segments = this.stored.head.segments.map((each) =>
      progress.gaps.includes(each.name) ? { ...each, isDamaged: true } : each,
    );
    const sound = segments.filter(({ name, isDamaged }) => !isDamaged || progress.gaps.includes(name));
    if (
      sound.length === segments.length ||
      this.isSending ||
      (await backend.part(VaultKey).read()) === undefined
    )
      return segments;
    await this.underLock(() => markEverything(backend));
    this.progress = { ...progress, stamps: {} };
    return sound;
  }

  /** False if another write came first. */
  private async write(): Promise<boolean> {
    const { backend, shelf, stored } = this;
    let segments = await this.mendSegments();
    const { writer, stamps } = this.progress;
    const { unsaved, texts, waiting } = await this.underLock(async () => {
      const found = await findUnsaved(backend, stamps);
      return { unsaved: found, ...(await packItems(backend, this.link, found)) };
    });
    this.waiting = waiting;
    const { seq: last, writers } = stored.head;
    const seq = last + 1;
    let tail = latestOf([
      ...stored.head.tail,
      ...[...texts].map(([key, text]): Item => [key, seq, writer, text]),
    ]);
    if (sizeOf(tail) > (this.isSending ? MAX_TAIL_BYTES : TAIL_BYTES))
      [segments, tail] = [[...segments, await shelf.writeSegment(tail, seq)], []];
    const isSame =
      texts.size === 0 &&
      stored.state === "whole" &&
      JSON.stringify(segments) === JSON.stringify(stored.head.segments);
    if (!isSame) {
      const head = {
        seq,
        writers: { ...writers, [writer]: seq },
        height: await backend.ledger.height(),
        segments,
        tail,
      };
      if (!(await shelf.writeHead(head, stored.version))) return false;
      this.stored = { ...stored, head, state: "whole" };
    }
    if (!isSame || unsaved.keys.size > waiting.length) await this.noteSaved(unsaved, waiting);
    return true;
  }

  /** A mark that has changed since it was read stays. */
  private noteSaved({ marks: read, stamps, open }: Unsaved, waiting: string[]): Promise<unknown> {
    const { head } = this.stored;
    this.hasSaved = true;
    const saved = Object.fromEntries(Object.entries(stamps).filter(([key]) => !waiting.includes(key)));
    this.progress = { ...this.progress, seq: head.seq, writers: head.writers, stamps: saved };
    const done = [...read].filter(([key]) => !waiting.includes(key));
    return reviseRecords(
      this.backend.store,
      done.map(([key]) => marks.prefix + key),
      (rows) => [
        progressRecords.change("current", this.progress),
        ...done.flatMap(([key, mark]) => {
          const row = rows.get(marks.prefix + key);
          if (row && decodeRecord<Mark>(row).token !== mark.token) return [];
          return marks.change(
            key,
            open.has(mark.footprint?.transactionId ?? "") ? { ...mark, isSavedOpen: true } : undefined,
          );
        }),
      ],
    );
  }
}
