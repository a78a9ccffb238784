import type { Database } from "../../../platform/database";
import { INPUT_STATE, readNoteRow } from "../../common/tables/rows";

/** A note's id fixes its nullifier, so each row is read once. Rows are kilobytes each, and keys are cheap. */
const known = /* @__PURE__ */ new WeakMap<Database, Map<string, string>>();

/** By note id, the nullifiers of the notes that wait to be consumed. */
export async function readNullifiers(db: Database): Promise<Map<string, string>> {
  const cache = known.get(db) ?? new Map<string, string>();
  known.set(db, cache);
  const ids = (await db.getAllKeysFromIndex(
    "inputNotes",
    "stateDiscriminant",
    INPUT_STATE.committed,
  )) as string[];
  const rows = await Promise.all(ids.filter((id) => !cache.has(id)).map((id) => readNoteRow(db, id)));
  for (const row of rows) if (row) cache.set(row.noteId!, row.nullifier!);
  return new Map(ids.filter((id) => cache.has(id)).map((id) => [id, cache.get(id)!]));
}
