import type { Database } from "./open";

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
  const ids = (await db.getAllKeysFromIndex(table, "stateDiscriminant", states)) as string[];
  const rows: ({ noteId: string; nullifier?: string } | undefined)[] = await Promise.all(
    ids.filter((id) => !cache.has(id)).map((id) => db.get(table, id)),
  );
  for (const row of rows) if (row?.nullifier) cache.set(row.noteId, row.nullifier);
  return new Map(ids.filter((id) => cache.has(id)).map((id) => [id, cache.get(id)!]));
}
