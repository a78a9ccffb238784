import { dumpStore } from "../../sdk/backups";
import { readSavedTables } from "../../sdk/saved-stores";
import { ignore } from "../../values/async";
import { failure } from "../../values/errors";
import { toMidenError } from "../../values/wasm-errors";
import { hostOf } from "../runtime/action";
import { lockName, withLock } from "../runtime/locks";
import type { Miden } from "../runtime/miden";
import { writeBackup } from "./format";

/** The options of `exportStore`. */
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
  const { storeName } = hostOf(miden).identity;
  try {
    if (savedStoreId !== undefined) return await writeBackup(await readSavedTables(savedStoreId), password);
    await miden.ready().catch(ignore);
    const tables = await withLock(lockName(storeName, "store"), () => dumpStore(storeName));
    if (!tables) throw failure("STORAGE_FAILED", `There is no store "${storeName}" to export.`);
    return await writeBackup(tables, password);
  } catch (error) {
    throw toMidenError(error, "STORAGE_FAILED");
  }
}
