/**
 * Anyone can post any note to the transport. So a private note waits here, outside the SDK's tables and every list,
 * until the chain shows it. A waiting note costs a sync nothing.
 */
import { idOf, tagOf, type Envelope } from "../../sdk/envelopes";
import type { MailPage } from "../../sdk/mail-pages";
import { awaitedTag } from "../../sdk/notes";
import { collection, saveRecords } from "../../sdk/records";
import type { Store } from "../../sdk/store";
import { chunks } from "../../values/lists";
import { origins } from "./origins";
import { noteMail } from "./tag-search";

export interface Letter {
  /** Null if it was not kept. */
  envelope: Envelope | null;
  /** From where the transport has it. Null for a note that the SDK's tables hold as expected. */
  cursor: string | null;
  /** Set for a note that the store had before a restore took it back to an earlier block. */
  proven?: { block: number; file: Uint8Array };
}

/** By `<tag>/<note id>`. One that needs no search has `OWN` for its tag if this store made it, or `FILED` if it has its proof. */
export const letters = /* @__PURE__ */ collection<Letter>("letter", "chain");
export const OWN = "own";
export const FILED = "filed";

/** Past these limits only a note's id is kept, so that strangers cannot fill the disk. It is fetched again if it commits. */
const MAX_KEPT = 256;
const MAX_KEPT_BYTES = 32_768;
/** Checking an envelope takes a millisecond, so the page gets a turn between batches. */
const BATCH = 25;

export function parseKey(key: string): { tag: string; id: string } {
  const [tag = "", id = ""] = key.split("/");
  return { tag, id };
}

/** Stores the letters, and tells their tags' searches. */
async function file(store: Store, added: Map<string, Letter>, waiting: Set<string>): Promise<void> {
  const height = await store.height();
  const changes = [...added].map(([key, letter]) => letters.change(key, letter));
  const tagsOf = (keys: Iterable<string>): Set<string> => new Set([...keys].map((key) => parseKey(key).tag));
  const busy = tagsOf(waiting);
  for (const tag of tagsOf(added.keys()))
    if (tag !== OWN) changes.push(await noteMail(store, Number(tag), height, !busy.has(tag)));
  await saveRecords(store, changes);
  for (const key of added.keys()) waiting.add(key);
}

/** Gives whether any of the mail was new. */
export async function fileMail(store: Store, { envelopes, from }: MailPage): Promise<boolean> {
  const cursor = String(from);
  const waiting = new Set(await letters.ids(store));
  const before = waiting.size;
  for (const batch of chunks(envelopes, BATCH)) {
    const added = new Map<string, Letter>();
    for (const envelope of batch) {
      const id = idOf(envelope);
      const tag = (await store.noteStatus(id)) ? null : tagOf(envelope);
      if (tag === null) continue;
      const key = `${(await store.sentNoteStatus(id)) ? OWN : tag}/${id}`;
      const isKept =
        waiting.size + added.size < MAX_KEPT &&
        envelope.header.length + envelope.details.length <= MAX_KEPT_BYTES;
      if (!waiting.has(key)) added.set(key, { envelope: isKept ? envelope : null, cursor });
    }
    if (added.size > 0) await file(store, added, waiting);
  }
  return waiting.size > before;
}

/**
 * A sync finds an expected note only in a block that it has yet to pass. An earlier release stored mail as expected
 * notes, and a transaction that is put back brings some too. Gives whether any needed a letter.
 */
export async function fileExpected(store: Store, checked: Set<string>): Promise<boolean> {
  const added = new Map<string, Letter>();
  for (const id of await store.expectedNoteIds()) {
    const sent = checked.has(id) ? "expected" : await store.sentNoteStatus(id);
    if (sent === "expected") continue;
    checked.add(id);
    const tag = sent ? OWN : (await origins.get(store, id)) ? undefined : await awaitedTag(store, id);
    if (tag !== undefined && !(await letters.get(store, `${tag}/${id}`)))
      added.set(`${tag}/${id}`, { envelope: null, cursor: null });
  }
  if (added.size > 0) await file(store, added, new Set(await letters.ids(store)));
  return added.size > 0;
}
