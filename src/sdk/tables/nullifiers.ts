import type { Database } from "./database";

/** A note's id fixes its nullifier, so each row is read once. Rows are kilobytes each, and keys are cheap. */
const known = /* @__PURE__ */ new WeakMap<Database, Map<string, string>>();

/** By note id, the nullifiers of the notes in these states. A sent note whose details are unknown has none. */
export async function readNullifiers(
  db: Database,
  table: "inputNotes" | "outputNotes",
  states: number | IDBKeyRange,
): Promise<Map<string, string>> {
  const cache = known.get(db) ?? new Map<string, string>();
  known.set(db, cache);
  const notes = db.transaction(table).store;
  const ids = (await notes.index("stateDiscriminant").getAllKeys(states)) as string[];
  const rows: { noteId: string; nullifier?: string }[] = await Promise.all(
    ids.filter((id) => !cache.has(id)).map((id) => notes.get(id)),
  );
  for (const { noteId, nullifier } of rows) if (nullifier) cache.set(noteId, nullifier);
  return new Map(ids.filter((id) => cache.has(id)).map((id) => [id, cache.get(id)!]));
}
