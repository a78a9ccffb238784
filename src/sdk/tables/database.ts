import { openDB, type IDBPDatabase, type IDBPTransaction } from "idb";
import { ignore } from "../../values/async";
import { failure, messageOf, MidenError } from "../../values/errors";

/** A direct connection to the SDK's IndexedDB store, for what the SDK's own calls cannot do safely. */
export type Database = IDBPDatabase;
export type Writing = IDBPTransaction<unknown, string[], "readwrite">;
export type Row = Record<string, unknown>;
export type Tables = Record<string, Row[]>;
export type SettingRow = { key: string; value: Uint8Array };

export async function databaseNames(): Promise<string[]> {
  if (typeof indexedDB === "undefined") {
    throw failure("STORAGE_FAILED", "There is no IndexedDB here. In Node, use miden-hooks/testing.");
  }
  return (await indexedDB.databases()).flatMap(({ name }) => name ?? []);
}

/** Null if there is no such database: only the SDK may create one. */
export async function openDatabase(name: string): Promise<Database | null> {
  if (!(await databaseNames()).includes(name)) return null;
  const db: Database = await openDB(name, undefined, { blocking: () => db.close() });
  return db;
}

/** Changes all or nothing, and resolves once the change is on disk. */
export async function write<T>(
  db: Database,
  tables: string[],
  change: (tx: Writing) => Promise<T>,
): Promise<T> {
  const tx = db.transaction(tables, "readwrite", { durability: "strict" });
  tx.done.catch(ignore);
  try {
    const result = await change(tx);
    await tx.done;
    return result;
  } catch (cause) {
    try {
      tx.abort();
    } catch {
      // The failure has already aborted it.
    }
    if (cause instanceof MidenError) throw cause;
    throw failure("STORAGE_FAILED", `IndexedDB refused a write: ${messageOf(cause)}`, cause);
  }
}

/** A row without a value is deleted. */
export function putSettings(
  tx: Writing,
  rows: { key: string; value: Uint8Array | undefined }[],
): Promise<unknown> {
  const settings = tx.objectStore("settings");
  return Promise.all(rows.map(async (row) => (row.value ? settings.put(row) : settings.delete(row.key))));
}

/** Every row, as of one moment. */
export async function readTables(db: Database): Promise<Tables> {
  const names = [...db.objectStoreNames];
  const tx = db.transaction(names);
  const entries = names.map(async (name) => [name, (await tx.objectStore(name).getAll()) as Row[]] as const);
  return Object.fromEntries(await Promise.all(entries));
}

/** Empties every table and fills it from `tables`, in one transaction. */
export function replaceTables(db: Database, tables: Tables): Promise<void> {
  const names = [...db.objectStoreNames];
  return write(db, names, async (tx) => {
    for (const name of names) {
      const table = tx.objectStore(name);
      await table.clear();
      await Promise.all((tables[name] ?? []).map(async (row) => table.put(row)));
    }
  });
}

/** Creates an empty database with the tables and indexes of `model`. */
export function cloneSchema(model: Database, name: string): Promise<Database> {
  const source = model.transaction([...model.objectStoreNames]);
  const schema = [...model.objectStoreNames].map((table) => {
    const store = source.objectStore(table);
    const indexes = [...store.indexNames].map((index) => store.index(index));
    return { table, keyPath: store.keyPath, autoIncrement: store.autoIncrement, indexes };
  });
  return openDB(name, model.version, {
    upgrade(db) {
      for (const { table, indexes, ...options } of schema) {
        const store = db.createObjectStore(table, options);
        for (const { name, keyPath, unique } of indexes) store.createIndex(name, keyPath, { unique });
      }
    },
  });
}

/** Every row of a store that need not be open. Null if there is no such store. */
export async function readStore(name: string): Promise<Tables | null> {
  const db = await openDatabase(name);
  return db && readTables(db).finally(() => db.close());
}
