import type { IDBPTransaction } from "idb";
import { ignore } from "../values/async";
import { createDatabase, openDatabase, reading, type Database } from "./database";
import { FOLLOWED_KEY, marksFor } from "./marks";

export type Writing = IDBPTransaction<unknown, string[], "readwrite">;
export type Row = Record<string, unknown>;
export type Tables = Record<string, Row[]>;
export type SettingRow = { key: string; value: Uint8Array };

/** Changes all or nothing, and resolves once the change is on disk. */
export function write<T>(db: Database, tables: string[], change: (tx: Writing) => Promise<T>): Promise<T> {
  return db.use(async (open) => {
    const tx = open.transaction(tables, "readwrite", { durability: "strict" });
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
      throw cause;
    }
  });
}

/** Later SDKs key a setting by its scope too. This one is the app's. */
export const APP_SCOPE = 1;

export function settingKey(settings: { keyPath: unknown }, key: string): string | [number, string] {
  return Array.isArray(settings.keyPath) ? [APP_SCOPE, key] : key;
}

type SettingChange = { key: string; value: Uint8Array | undefined };

/** A row without a value is deleted. */
export function putUnmarked(tx: Writing, rows: SettingChange[]): Promise<unknown> {
  const settings = tx.objectStore("settings");
  const scope = Array.isArray(settings.keyPath) && { scope: APP_SCOPE };
  return Promise.all(
    rows.map(async (row) =>
      row.value ? settings.put({ ...scope, ...row }) : settings.delete(settingKey(settings, row.key)),
    ),
  );
}

/** The same, and the rows that the continuous backup follows are marked as unsaved. */
export async function putSettings(tx: Writing, rows: SettingChange[]): Promise<void> {
  if (rows.length === 0) return;
  const settings = tx.objectStore("settings");
  const [followed] = await Promise.all([
    settings.get(settingKey(settings, FOLLOWED_KEY)),
    putUnmarked(tx, rows),
  ]);
  if (followed) await putUnmarked(tx, marksFor(rows, (followed as SettingRow).value));
}

/** Every row, as of one moment. */
export function readTables(db: Database): Promise<Tables> {
  return db.use(async (open) => {
    const tx = reading(open, db.tables);
    const entries = db.tables.map(
      async (name) => [name, (await tx.objectStore(name).getAll()) as Row[]] as const,
    );
    return Object.fromEntries(await Promise.all(entries));
  });
}

/** Empties every table and fills it from `tables`, in one transaction. */
export function replaceTables(db: Database, tables: Tables): Promise<void> {
  return write(db, db.tables, async (tx) => {
    for (const name of db.tables) {
      const table = tx.objectStore(name);
      await table.clear();
      await Promise.all((tables[name] ?? []).map(async (row) => table.put(row)));
    }
  });
}

/** Creates an empty database with the tables and indexes of `model`. */
export function cloneSchema(model: Database, name: string): Promise<Database> {
  return model.use((open) => {
    const source = reading(open, model.tables);
    const schema = model.tables.map((table) => {
      const store = source.objectStore(table);
      const indexes = [...store.indexNames].map((index) => store.index(index));
      return { table, keyPath: store.keyPath, autoIncrement: store.autoIncrement, indexes };
    });
    return createDatabase(name, open.version, (db) => {
      for (const { table, indexes, ...options } of schema) {
        const store = db.createObjectStore(table, options);
        for (const { name, keyPath, unique } of indexes) store.createIndex(name, keyPath, { unique });
      }
    });
  });
}

/** Every row of a store that need not be open. Null if there is no such store. */
export async function readStore(name: string): Promise<Tables | null> {
  const db = await openDatabase(name);
  return db && readTables(db).finally(() => db.close());
}

/** Puts back what `readStore` gave, unchecked. */
export function overwriteStore({ db }: { db: Database }, tables: Tables): Promise<void> {
  return replaceTables(db, tables);
}
