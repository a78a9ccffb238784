import { openDatabase, readTables } from "../../sdk/store/database";
import { ignore } from "../../values/async";
import { failure } from "../../values/errors";
import { toMidenError } from "../../values/wasm-errors";
import { lockName, withLock } from "../runtime/locks";
import type { Miden } from "../runtime/miden";
import { writeBackup } from "./format";
import { readSavedTables } from "./saved-stores";

export interface ExportStoreOptions {
  /** Encrypts the backup. Without it, the secret keys are in the clear. */
  password?: string;
  /** Exports one of the copies that `listSavedStores` lists, instead of the live store. */
  savedStoreId?: string;
}

/** The whole store as JSON text. It needs neither the node nor a provider that is ready. */
export async function exportStore(
  miden: Miden,
  { password, savedStoreId }: ExportStoreOptions = {},
): Promise<string> {
  const { storeName } = miden.identity;
  try {
    if (savedStoreId !== undefined) return await writeBackup(await readSavedTables(savedStoreId), password);
    await miden.ready().catch(ignore);
    const db = await openDatabase(storeName);
    if (!db) throw failure("STORAGE_FAILED", `There is no store "${storeName}" to export.`);
    const tables = await withLock(lockName(storeName, "store"), () => readTables(db)).finally(() =>
      db.close(),
    );
    return await writeBackup(tables, password);
  } catch (error) {
    throw toMidenError(error, "STORAGE_FAILED");
  }
}
