import { saveRecords } from "../../platform/records";
import type { MailPage } from "../../platform/transport";
import { coalesce, ignore, within } from "../../values/async";
import { hasCode } from "../../values/errors";
import type { Backend } from "../runtime/backend";
import { toMidenError } from "../runtime/errors";
import type { SyncStep } from "../runtime/wiring";
import { PROVEN, storeExpected, storeMail, incomingNotes, OWN, parseKey } from "./incoming";
import { MailFetcher, rewindMail } from "./mail";
import { Refetches } from "./refetches";
import { MAX_BLOCKS_BETWEEN_SEARCHES, noteLocations, searchTag, type NoteLocation } from "./tag-search";

/** A slow transport holds `sync()` up this long at most. What it brings later is taken in then. */
const PATIENCE_MS = 1500;
const IMPORTS_PER_ROUND = 16;

/** Brings private notes in from the transport, once the chain shows them. It works in bounded rounds, beside the sync loop. */
export class Inbox {
  private fetcher: MailFetcher | undefined;
  private fetching: Promise<unknown> | undefined;
  /** Pages that arrive during a sync wait here for its end, since each is stored with the store's height. */
  private held: (() => void)[] | null = null;
  private readonly refetches: Refetches;
  private lastRound: Promise<unknown> = Promise.resolve();
  /** The height from which the waiting notes are worth another look. */
  private dueAt = 0;
  private isForced = false;
  private readonly checked = new Set<string>();
  /** Incoming notes that the SDK would not import. They wait for the next page load or rescan. */
  private readonly refused = new Set<string>();

  constructor(private readonly backend: Backend) {
    this.refetches = new Refetches(
      backend.store,
      PATIENCE_MS,
      () => void this.takeNews(async () => true).catch(ignore),
    );
    backend.signal.addEventListener("abort", () => this.fetcher?.stop());
    backend.on("change", (topics) => {
      if (topics.has("all")) this.forget();
      // A transaction may bring incoming notes of its own.
      if (topics.has("transactions")) this.dueAt = 0;
    });
  }

  startFetch(): void {
    const { store, chain } = this.backend;
    if (!chain.transport) return;
    this.held ??= [];
    this.fetcher ??= new MailFetcher(store, chain.transport, {
      onPage: (page) =>
        this.takePage(page).then(
          () => true,
          () => false,
        ),
      onOutcome: (error) => this.showOutcome(error),
    });
    this.fetching = Promise.all([this.fetching, this.fetcher.fetch().catch(ignore)]);
  }

  /** Gives whether more is due at once, and then goes on by itself. Whatever fails is tried again after the next sync. */
  collect(): Promise<boolean> {
    const round = this.round().catch(() => false);
    this.lastRound = round;
    void round.then((hasMore) => hasMore && this.collect());
    return round;
  }

  /** Resolves once the round that the last sync began has ended. */
  async settled(): Promise<void> {
    await this.lastRound;
  }

  /** Makes the next sync fetch everything that the transport still has, and search for it without delay. */
  async rewind(): Promise<void> {
    await this.settled();
    await rewindMail(this.backend.store);
    this.forget();
    this.isForced = true;
  }

  private async takePage(page: MailPage): Promise<void> {
    const { held } = this;
    if (held) await new Promise<void>((resolve) => held.push(resolve));
    await this.takeNews(() => storeMail(this.backend.store, page));
  }

  /** A round that is waiting for the transport will see the news. Otherwise one is started. */
  private async takeNews(isNew: () => Promise<boolean>): Promise<void> {
    await this.backend.lock("inbox", async () => {
      if (!(await isNew())) return;
      this.dueAt = 0;
      if (!this.fetching) void this.collect();
    });
  }

  private showOutcome(cause: unknown): void {
    const { state } = this.backend.miden.syncLoop;
    const transportError = cause ? toMidenError(cause, "TRANSPORT_FAILED") : null;
    if (transportError?.message !== state.getState().transportError?.message)
      state.setState({ transportError });
  }

  private forget(): void {
    this.fetcher?.stop();
    this.fetcher = undefined;
    this.refetches.clear();
    this.dueAt = 0;
    this.checked.clear();
    this.refused.clear();
  }

  private readonly round: () => Promise<boolean> = coalesce(async () => {
    const { backend, fetching } = this;
    const { store, ledger } = backend;
    for (const release of this.held ?? []) release();
    this.held = null;
    if (fetching) await within(fetching, PATIENCE_MS);
    if (this.fetching === fetching) this.fetching = undefined;

    return backend.lock("inbox", async () => {
      if (await storeExpected(backend, this.checked)) this.dueAt = 0;

      const height = await ledger.height();
      if (height < this.dueAt) return false;
      const keys = (await incomingNotes.ids(store)).filter((key) => !this.refused.has(key));
      const hasMore = keys.length > 0 && (this.dueAt = await this.deliver(keys, height)) <= height;
      if (!hasMore) this.isForced = false;
      return hasMore;
    });
  });

  /**
   * Imports the notes that are on chain, and gives the height at which more may be. A sync can come between two
   * imports and lists go by arrival, so they are made in the chain's order.
   */
  private async deliver(keys: string[], height: number): Promise<number> {
    const { places, dueAt } = await this.locate(keys, height);
    const ready = [...places]
      .filter(([, [block]]) => block <= height)
      .sort(([, a], [, b]) => a[0] - b[0] || a[1] - b[1]);
    this.refetches.startRound(keys);
    let count = 0;
    for (const [key, [block]] of ready) {
      if (count === IMPORTS_PER_ROUND) return height;
      try {
        if (!(await this.open(key, block))) continue;
        await saveRecords(this.backend.store, [
          incomingNotes.change(key, undefined),
          noteLocations.change(key, undefined),
        ]);
      } catch (error) {
        if (hasCode(toMidenError(error), "NODE_UNREACHABLE", "STORAGE_FAILED", "TAB_FROZEN", "ABORTED"))
          throw error;
        this.refused.add(key);
      }
      count++;
    }
    if (this.refetches.isWaiting) return height + 1;
    this.refetches.clear();
    return Math.min(dueAt, ready.length < places.size ? height + 1 : Infinity);
  }

  /** The place of each note that the chain has, where block 0 stands for any up to `height`. */
  private async locate(
    keys: string[],
    height: number,
  ): Promise<{ places: Map<string, NoteLocation>; dueAt: number }> {
    const { store, chain, ledger } = this.backend;
    const places = new Map<string, NoteLocation>();
    const { isShared } = chain.facts;
    const others = keys.filter((key) => ![OWN, PROVEN].includes(parseKey(key).tag));
    for (const key of keys) {
      const { tag, id } = parseKey(key);
      // Such a record is written just before its note, under the store lock.
      if (
        tag === OWN &&
        (await this.backend.lock("store", () => ledger.noteStatus(id, "sent"))) !== "expected"
      )
        places.set(key, [0, 0]);
      // A note that is being consumed is needed again only if that fails.
      if (tag === PROVEN && (await ledger.noteStatus(id)) !== "processing")
        places.set(key, [(await incomingNotes.get(store, key))?.proven?.block ?? 0, 0]);
    }
    let dueAt =
      height + (!isShared || others.length + places.size < keys.length ? 1 : MAX_BLOCKS_BETWEEN_SEARCHES);
    if (others.length === 0) return { places, dueAt };

    // Where others could see the question, a note is looked for by its tag, and never by its id.
    if (!isShared) {
      const found = await chain.findNotes(others.map(parseKey));
      for (const key of others) if (found.has(parseKey(key).id)) places.set(key, [0, 0]);
      return { places, dueAt };
    }
    for (const tag of new Set(others.map((key) => Number(parseKey(key).tag)))) {
      dueAt = Math.min(dueAt, await searchTag(store, tag, height, this.isForced));
    }
    const located = new Set(await noteLocations.ids(store));
    for (const key of others) if (located.has(key)) places.set(key, (await noteLocations.get(store, key))!);
    return { places, dueAt };
  }

  /** False if the transport has yet to give the note's page again. */
  private async open(key: string, block: number): Promise<boolean> {
    const { backend } = this;
    const { store, ledger } = backend;
    const { tag, id } = parseKey(key);
    const {
      envelope: kept = null,
      cursor = null,
      proven,
      madeAt,
    } = (await incomingNotes.get(store, key)) ?? {};
    if (tag === OWN || tag === PROVEN) {
      const sent = await ledger.noteStatus(id, "sent");
      // A note that is spent already has lost its proof, and is searched for.
      const isOnChain = sent === "committed" || (sent === "consumed" && madeAt !== undefined);
      const file = proven?.file ?? (isOnChain && (await ledger.exportNote(id)));
      if (file) await backend.write(() => ledger.importNote({ file, afterBlock: madeAt }));
      return true;
    }

    const envelope =
      kept ?? (cursor === null ? null : await this.refetches.find(key, Number(tag), id, cursor));
    if (envelope === undefined) return false;
    await backend.write(() => ledger.importNote({ id, tag: Number(tag), block, envelope }));
    return true;
  }
}

export const inboxStep: SyncStep = {
  begin: (backend) => backend.part(Inbox).startFetch(),
  follow: async (backend) => void (await backend.part(Inbox).collect()),
};
