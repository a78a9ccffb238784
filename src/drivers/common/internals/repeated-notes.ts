/**
 * A stranger can put a note on chain a second time, and the SDK then fails every sync with the message below. It cannot
 * be told to pass over a note, so the repeat is taken out of the node's replies. The first one stands.
 */
import type { Database } from "../../../platform/database";
import { decodeMessage, frame, unframe, type Message } from "../../../platform/grpc";
import { concatBytes, toHex } from "../../../values/bytes";
import { messageOf } from "../../../values/errors";
import { line } from "../line";
import { noteStatusOf, outputNoteStatus, readNoteRow } from "../tables/rows";

const REPEAT = /Inclusion proof or metadata do not match|different inclusion proof/;

/** `place` is bytes that tell where on chain the note is. A page that is asked for again repeats nothing. */
type IsRepeat = (id: string, ...place: Uint8Array[]) => Promise<boolean>;
/** Gives the fields of one page of a sync, without its repeats. */
export type PageFilter = (page: Message, isRepeat: IsRepeat) => Promise<Uint8Array[]>;

async function isOnChain(db: Database, id: string): Promise<boolean> {
  const statuses = [noteStatusOf(await readNoteRow(db, id)), await outputNoteStatus(db, id)];
  return statuses.some((status) => status === "committed" || status === "processing");
}

/** Runs a sync, and again without the repeated notes if it met one. The caller holds the store lock. */
export async function despiteRepeatedNotes<T>(
  db: Database,
  rpcUrl: string | null,
  filter: PageFilter,
  sync: () => Promise<T>,
): Promise<T> {
  try {
    return await sync();
  } catch (error) {
    if (!rpcUrl || !REPEAT.test(messageOf(error))) throw error;
  }
  const firstPlaces = new Map<string, string>();
  const isRepeat: IsRepeat = async (id, ...parts) => {
    const place = toHex(concatBytes(...parts));
    if (!firstPlaces.has(id)) firstPlaces.set(id, place);
    return firstPlaces.get(id) !== place || isOnChain(db, id);
  };
  const [{ fetch }, { service, paging }] = [globalThis, line().node];
  globalThis.fetch = async (input, init) => {
    const response = await fetch(input, init);
    if (!(input instanceof Request && input.url.endsWith(`/${service}/${paging.method}`))) return response;
    const { message, rest } = await unframe(response.clone());
    // A reply that is not one whole message passes as it is, and the sync then fails as before.
    if (!response.ok || !message) return response;
    const fields = await filter(decodeMessage(message), isRepeat);
    return new Response(concatBytes(frame(concatBytes(...fields)), rest), response);
  };
  return sync().finally(() => (globalThis.fetch = fetch));
}
