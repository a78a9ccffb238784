/**
 * Anyone can put a note on chain a second time, and the SDK then fails every sync with the message below. It cannot be
 * told to pass over a note, so the repeat is taken out of the node's replies. The first one stands.
 */
import type { Database } from "../../../platform/database";
import { bytesField, decodeMessage, frame, numberIn, u32Field, unframe } from "../../../platform/grpc";
import { concatBytes } from "../../../values/bytes";
import { messageOf } from "../../../values/errors";
import { digestIn } from "../network/digest";
import { noteStatusOf, outputNoteStatus, readNoteRow } from "../../common/tables/rows";

const REPEAT = /Inclusion proof or metadata do not match|different inclusion proof/;
/** The fields of `SyncStateResponse`. */
const [TIP, NOTES] = [1, 7];
const OTHER_FIELDS = [2, 3, 5, 6];

async function isOnChain(db: Database, id: string): Promise<boolean> {
  const statuses = [noteStatusOf(await readNoteRow(db, id)), await outputNoteStatus(db, id)];
  return statuses.some((status) => status === "committed" || status === "processing");
}

/** A reply that is not one whole message passes as it is, and the sync then fails as before. */
async function withoutRepeats(db: Database, seen: Set<string>, response: Response): Promise<Response> {
  const { message, rest } = await unframe(response.clone());
  if (!response.ok || !message) return response;
  const reply = decodeMessage(message);
  const fields = [
    u32Field(TIP, numberIn(reply, TIP)),
    ...OTHER_FIELDS.flatMap((field) => reply(field).map((value) => bytesField(field, value))),
  ];
  for (const note of reply(NOTES)) {
    const id = digestIn(decodeMessage(decodeMessage(note)(1)[0]), 1);
    if (!seen.has(id) && !(await isOnChain(db, id))) fields.push(bytesField(NOTES, note));
    seen.add(id);
  }
  return new Response(concatBytes(frame(concatBytes(...fields)), rest), response);
}

/** Runs a sync, and again without the repeated notes if it met one. The caller holds the store lock. */
export async function despiteRepeatedNotes<T>(
  db: Database,
  rpcUrl: string | null,
  sync: () => Promise<T>,
): Promise<T> {
  try {
    return await sync();
  } catch (error) {
    if (!rpcUrl || !REPEAT.test(messageOf(error))) throw error;
  }
  const seen = new Set<string>();
  const { fetch } = globalThis;
  globalThis.fetch = async (input, init) => {
    const response = await fetch(input, init);
    const isSync = input instanceof Request && input.url.endsWith("/rpc.Api/SyncState");
    return isSync ? withoutRepeats(db, seen, response) : response;
  };
  return sync().finally(() => (globalThis.fetch = fetch));
}
