/**
 * Anyone can post any note to the transport. So a private note waits here, outside the SDK's tables and every list,
 * until the chain shows it. A waiting note costs a sync nothing.
 */
import type { Store } from "../../driver";
import { formats } from "../../drivers";
import { collection, saveRecords } from "../../platform/records";
import type { Envelope, MailPage } from "../../platform/transport";
import { chunks } from "../../values/lists";
import type { Backend } from "../runtime/backend";
import { origins } from "./origins";
import { recordMail } from "./tag-search";

export interface IncomingNote {
  /** Null if it was not kept. */
  envelope: Envelope | null;
  /** From where the transport has it. Null for a note that the SDK's tables hold as expected. */
  cursor: string | null;
  /** Set for a note that the store had before a restore took it back to an earlier block. */
  proven?: { block: number; file: Uint8Array };
  /** For a note of this store's own, the block that its transaction was executed at. */
  madeAt?: number;
}

/** By `<tag>/<note id>`. One that needs no search has `OWN` for its tag if this store made it, or `PROVEN` if it has its proof. */
export const incomingNotes = /* @__PURE__ */ collection<IncomingNote>("letter", "chain");
export const OWN = "own";
export const PROVEN = "filed";

/** Past these limits only a note's id is kept, so that strangers cannot fill the disk. It is fetched again if it commits. */
const MAX_KEPT = 256;
const MAX_KEPT_BYTES = 32_768;
/** Checking an envelope takes a millisecond, so the page gets a turn between batches. */
const BATCH = 25;

export function parseKey(key: string): { tag: string; id: string } {
  const [tag = "", id = ""] = key.split("/");
  return { tag, id };
}

/** Stores the notes, and tells their tags' searches. */
async function save(store: Store, added: Map<string, IncomingNote>, waiting: Set<string>): Promise<void> {
  const height = await store.ledger.height();
  const changes = [...added].map(([key, note]) => incomingNotes.change(key, note));
  const tagsOf = (keys: Iterable<string>): Set<string> => new Set([...keys].map((key) => parseKey(key).tag));
  const busy = tagsOf(waiting);
  for (const tag of tagsOf(added.keys()))
    if (tag !== OWN) changes.push(await recordMail(store, Number(tag), height, !busy.has(tag)));
  await saveRecords(store, changes);
  for (const key of added.keys()) waiting.add(key);
}

/** Gives whether any of the mail was new. */
export async function storeMail(store: Store, { envelopes, from }: MailPage): Promise<boolean> {
  const cursor = String(from);
  const waiting = new Set(await incomingNotes.ids(store));
  const before = waiting.size;
  for (const batch of chunks(envelopes, BATCH)) {
    const added = new Map<string, IncomingNote>();
    for (const envelope of batch) {
      const { id, tag: readTag } = formats().readEnvelope(envelope);
      const tag = (await store.ledger.noteStatus(id)) ? null : readTag();
      if (tag === null) continue;
      const key = `${(await store.ledger.noteStatus(id, "sent")) ? OWN : tag}/${id}`;
      const isKept =
        waiting.size + added.size < MAX_KEPT &&
        envelope.header.length + envelope.details.length <= MAX_KEPT_BYTES;
      if (!waiting.has(key)) added.set(key, { envelope: isKept ? envelope : null, cursor });
    }
    if (added.size > 0) await save(store, added, waiting);
  }
  return waiting.size > before;
}

/**
 * A sync finds an expected note only in a block that it has yet to pass. An earlier release stored mail as expected
 * notes, and a transaction that is put back brings some too. Gives whether any became an incoming note.
 */
export async function storeExpected(
  { store, ledger, changes }: Backend,
  checked: Set<string>,
): Promise<boolean> {
  const added = new Map<string, IncomingNote>();
  const awaitedTag = async (id: string): Promise<number | undefined> =>
    (await ledger.tags()).find(({ noteId }) => noteId === id)?.tag;
  for (const [id, status] of changes.snapshot.notes) {
    if (status !== "expected") continue;
    const sent = checked.has(id) ? "expected" : await ledger.noteStatus(id, "sent");
    if (sent === "expected") continue;
    checked.add(id);
    const tag = sent ? OWN : (await origins.get(store, id)) ? undefined : await awaitedTag(id);
    if (tag !== undefined && !(await incomingNotes.get(store, `${tag}/${id}`)))
      added.set(`${tag}/${id}`, { envelope: null, cursor: null });
  }
  if (added.size > 0) await save(store, added, new Set(await incomingNotes.ids(store)));
  return added.size > 0;
}
