import { deleteDB } from "idb";
import { randomBytes, toHex } from "../values/bytes";
import { databaseNames, openDatabase, OWN_DATABASE_PREFIX, type Database } from "./database";
import { cloneSchema, replaceTables, write, type Tables } from "./tables";

/** Runs `work` on a throw-away store that holds `tables`. One that a closed tab left under the same `label` is taken over. */
export async function withScratchStore<T>(
  model: Database,
  tables: Tables,
  work: (storeName: string) => Promise<T>,
  label: string = toHex(randomBytes(8)),
): Promise<T> {
  const name = `${OWN_DATABASE_PREFIX}scratch:${label}`;
  const db = await cloneSchema(model, name);
  try {
    await replaceTables(db, tables);
    return await work(name);
  } finally {
    db.close();
    await deleteDB(name);
  }
}

/** The same under one name for each store, for callers that hold the store lock. */
export function withSharedScratch<T>(
  model: Database,
  tables: Tables,
  work: (storeName: string) => Promise<T>,
): Promise<T> {
  return withScratchStore(model, tables, work, `${model.name}:workbench`);
}

/** Empties one table in every scratch store that a closed tab has left behind. */
export async function clearInScratchStores(table: string): Promise<void> {
  for (const name of await databaseNames()) {
    const db = name.startsWith(`${OWN_DATABASE_PREFIX}scratch:`) && (await openDatabase(name));
    if (db) await write(db, [table], (tx) => tx.objectStore(table).clear()).finally(() => db.close());
  }
}
