import { randomBytes, toHex } from "../values/bytes";
import { badField, failure, type MidenError } from "../values/errors";
import { createDatabase, databaseNames, OWN_DATABASE_PREFIX, type Database } from "./database";
import { write, type Tables } from "./tables";

/** A copy of a store, taken before it was replaced. */
export interface SavedStore {
  id: string;
  storeName: string;
  /** `"upgrade"`: an older SDK wrote it. `"import"`: a backup replaced it. */
  reason: "upgrade" | "import";
  sdkVersion: string;
  savedAt: number;
}

const DATABASE = `${OWN_DATABASE_PREFIX}saved`;
const FORMAT_VERSION = 1;

async function withCopies<T>(work: (db: Database) => Promise<T>): Promise<T> {
  const db = await createDatabase(DATABASE, FORMAT_VERSION, (created) => {
    created.createObjectStore("index", { keyPath: "id" });
    created.createObjectStore("tables");
  }).catch((error: MidenError) => {
    if ((error.cause as Error | undefined)?.name !== "VersionError") throw error;
    throw failure(
      "VERSION_MISMATCH",
      "A later miden-hooks wrote the saved copies. Update the app.",
      error.cause,
    );
  });
  return work(db).finally(() => db.close());
}

export async function saveStore(
  storeName: string,
  tables: Tables,
  reason: SavedStore["reason"],
  sdkVersion: string,
): Promise<SavedStore> {
  const saved = { id: toHex(randomBytes(8)), storeName, reason, sdkVersion, savedAt: Date.now() };
  await withCopies((db) =>
    write(db, ["index", "tables"], (tx) =>
      Promise.all([tx.objectStore("index").put(saved), tx.objectStore("tables").put(tables, saved.id)]),
    ),
  );
  return saved;
}

/** Lists the copies that imports and upgrades have saved of a store, newest first. */
export async function listSavedStores(): Promise<SavedStore[]> {
  if (!(await databaseNames()).includes(DATABASE)) return [];
  const saved: SavedStore[] = await withCopies((db) => db.getAll("index"));
  return saved.sort((a, b) => b.savedAt - a.savedAt);
}

export async function readSavedTables(id: string): Promise<Tables> {
  const tables: Tables | undefined = await withCopies((db) => db.get("tables", id));
  if (!tables) throw badField("savedStoreId", "there is no saved store with this id.");
  return tables;
}

/** Deletes a saved copy of a store, keys included. */
export async function deleteSavedStore(id: string): Promise<void> {
  await withCopies((db) =>
    write(db, ["index", "tables"], (tx) =>
      Promise.all([tx.objectStore("index").delete(id), tx.objectStore("tables").delete(id)]),
    ),
  );
}

/** Rewrites a copy in one step. One that has been deleted meanwhile stays deleted. */
export async function changeSavedTables(id: string, change: (tables: Tables) => Tables): Promise<void> {
  await withCopies((db) =>
    write(db, ["tables"], async (tx) => {
      const tables: Tables | undefined = await tx.objectStore("tables").get(id);
      if (tables) await tx.objectStore("tables").put(change(tables), id);
    }),
  );
}
