import { idOf, searchFileOf, type Envelope } from "../../sdk/envelopes";
import { collection } from "../../sdk/records";
import { ignore, withTimeout } from "../../values/async";
import { failure } from "../../values/errors";
import { stringifyJson } from "../../values/json";
import type { Backend } from "../runtime/backend";
import type { SyncStep } from "../runtime/wiring";

/**
 * Per tag: where the next fetch starts, and where the one after it will. Each stretch is fetched twice, because the
 * transport's cursor is a time and can pass a note that is still being written.
 */
type Cursors = Record<string, [next: string, latest: string]>;

interface Mail {
  envelopes: Envelope[];
  /** The cursors that the fetch started from, and those it reached. */
  from: Cursors;
  to: Cursors;
}

const cursors = /* @__PURE__ */ collection<Cursors>("transport-cursors");

/** A slow transport holds a sync up this long at most. The next sync takes what it brings. */
const PATIENCE_MS = 1500;
const RECENT_BLOCKS = 256;
/** An expected note usually commits within this many blocks, and then needs no search. */
const BLOCKS_BEFORE_SEARCH = 3;

/** Brings private notes in from the transport, and finds those whose block a sync had already passed. */
export class Inbox {
  private fetching: Promise<Mail> | null = null;
  /** For each expected note, the height at which the whole chain is searched for it; `Infinity` once it has been. */
  private readonly searchAt = new Map<string, number>();

  constructor(private readonly backend: Backend) {}

  startFetch(): void {
    if (!this.backend.store.transport || this.fetching) return;
    const fetching = (this.fetching = this.fetch());
    fetching.catch(() => (this.fetching = null));
  }

  /** Makes the next sync fetch everything that the transport still has, and search again for expected notes. */
  async rewind(): Promise<void> {
    await this.fetching?.catch(ignore);
    this.fetching = null;
    this.searchAt.clear();
    await cursors.save(this.backend.store, "all", undefined);
  }

  /** Runs after a sync. Returns whether the store may have changed. Whatever fails is tried again after the next. */
  async collect(height: number): Promise<boolean> {
    let touched = false;
    const write = (work: () => Promise<void>): Promise<boolean> => {
      touched = true;
      return this.backend.lock("store", work).then(
        () => true,
        () => false,
      );
    };
    const { store } = this.backend;
    const { engine } = store;
    const mail = await withTimeout(this.fetching ?? Promise.resolve(null), PATIENCE_MS, () =>
      failure("TIMEOUT", ""),
    ).catch(ignore);
    if (mail) {
      this.fetching = null;
      let isStored = true;
      for (const envelope of mail.envelopes) {
        const id = idOf(envelope);
        const afterBlock = Math.max(0, height - RECENT_BLOCKS);
        const file = (await store.noteStatus(id)) ? null : searchFileOf(envelope, afterBlock);
        if (!file) continue;
        if (!(await write(() => engine.run("importNote", { file, afterBlock })))) isStored = false;
        else if (afterBlock === 0) this.searchAt.set(id, Infinity);
      }
      const [from, to] = [stringifyJson(mail.from), stringifyJson(mail.to)];
      // If the cursors moved meanwhile, another tab or a restored backup knows better.
      if (isStored && from !== to) {
        await cursors.update(store, "all", (current = {}) =>
          stringifyJson(current) === from ? mail.to : current,
        );
      }
    }

    const expected = await store.expectedNoteIds();
    for (const id of this.searchAt.keys()) if (!expected.includes(id)) this.searchAt.delete(id);
    for (const id of expected) {
      const dueAt =
        this.searchAt.get(id) ?? height + (this.backend.store.isSandbox ? 0 : BLOCKS_BEFORE_SEARCH);
      const isDone =
        height >= dueAt && (await write(() => engine.run("findExpectedNote", { id, afterBlock: 0 })));
      this.searchAt.set(id, isDone ? Infinity : dueAt);
    }
    return touched;
  }

  private async fetch(): Promise<Mail> {
    const { store } = this.backend;
    const from = (await cursors.get(store, "all")) ?? {};
    const groups = new Map<string, number[]>();
    for (const tag of await store.tags()) {
      const next = from[tag]?.[0] ?? "0";
      groups.set(next, [...(groups.get(next) ?? []), tag]);
    }
    const mail: Mail = { envelopes: [], from, to: {} };
    for (const [next, tags] of groups) {
      const { envelopes, cursor } = await store.transport!.fetch(tags, BigInt(next));
      mail.envelopes.push(...envelopes);
      for (const tag of tags) {
        const latest = from[tag]?.[1] ?? "0";
        mail.to[tag] = [latest, cursor > BigInt(latest) ? String(cursor) : latest];
      }
    }
    return mail;
  }
}

export const inboxStep: SyncStep = {
  begin: (backend) => backend.part(Inbox).startFetch(),
  async follow(backend, height) {
    if (await backend.part(Inbox).collect(height)) await backend.changes.publish();
  },
};
