/** Every SDK uses the same database names, so a store may be another version's. */
import { removeDatabase, type Database } from "../../platform/database";
import { saveStore, type SavedStore } from "../../platform/saved-stores";
import { readTables } from "../../platform/tables";
import { failure } from "../../values/errors";
import { line } from "./line";
import { compareMinor } from "./load";
import { storedSdkVersion } from "./tables/rows";

export interface Writer {
  version: string;
  isNewer: boolean;
}

/** The SDK that wrote a store, unless this one can open it. */
export async function otherWriterOf(db: Database): Promise<Writer | null> {
  const [version, schema] = [await storedSdkVersion(db), await db.use(async (open) => open.version)];
  const order =
    version === undefined ? 0 : /^\d+\.\d+\.\d+([-+].*)?$/.test(version) ? compareMinor(version) : -1;
  // Dexie counts in tens, and adds one when it repairs a store.
  if (order >= 0 && Math.floor(schema / 10) > line().tables.schema)
    return {
      version: `${version ?? "of an unknown version"} (schema ${Math.floor(schema / 10)})`,
      isNewer: true,
    };
  return order === 0 ? null : { version: version!, isNewer: order > 0 };
}

/**
 * The SDK deletes a store of an older minor version on opening it, keys and all, or fails on it. This copies such a
 * store first, and clears the way only once the copy is on disk. A store of a newer version is left alone.
 */
export async function setAside(db: Database, { version, isNewer }: Writer): Promise<SavedStore> {
  if (isNewer) {
    throw failure(
      "VERSION_MISMATCH",
      `SDK ${version} wrote the store "${db.name}", and this app has the older ${line().version}. Nothing was deleted.`,
    );
  }
  const saved = await saveStore(db.name, await readTables(db), "upgrade", version);
  await removeDatabase(db.name);
  return saved;
}
