import { withLock } from "../../platform/locks";
import { withRecords } from "../../platform/records";
import { readSavedTables } from "../../platform/saved-stores";
import { readStore, type Tables } from "../../platform/tables";
import { ignore } from "../../values/async";
import { badField, failure, inShort, messageOf } from "../../values/errors";
import { acceptedCalls } from "../pipeline/interrupted";
import { hostOf } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import { toMidenError } from "../runtime/errors";
import { lockName } from "../runtime/locks";
import type { Miden } from "../runtime/miden";
import { VaultKey } from "../signers/vault-key";
import { parsePassword } from "../vault/password";
import { unlockTables, vaultOf } from "../vault/tables";
import { openByPassword, ways } from "../vault/ways";
import { writeBackup } from "./format";
import { backupLog, contentsOf, recordBackup } from "./status";

export interface ExportStoreOptions {
  /** Encrypts the backup. Without it, the secret keys are in the clear, so a protected store needs it. */
  password?: string;
  /** Exports one of the copies that `listSavedStores` lists, instead of the live store. */
  savedStoreId?: string;
  /** Puts the backup somewhere safe. It then counts for `useBackupStatus` only once this has resolved. */
  save?: (backup: string) => unknown;
}

/** Tables that have ways in of their own, and no open store to be unlocked, open with the backup's password. */
async function withKeysOut(
  backend: Backend | void,
  tables: Tables,
  password: string | undefined,
): Promise<Tables> {
  const vaultId = vaultOf(tables);
  const unlocked = await backend?.part(VaultKey).require();
  if (vaultId === undefined) return tables;
  const given = parsePassword(password, "password", "A backup of a protected store needs one.");
  if (unlocked?.vaultId === vaultId) return unlockTables(tables, unlocked);
  if (ways.within(tables).size === 0)
    throw failure(
      "VAULT_LOCKED",
      "This copy's keys are locked by the vault of the store that it was saved from.",
    );
  return unlockTables(tables, await openByPassword(vaultId, ways.within(tables), given, "password"));
}

/** The whole store as JSON text. It needs neither the node nor a provider that is ready. */
export async function exportStore(
  miden: Miden,
  { password, savedStoreId, save }: ExportStoreOptions = {},
): Promise<string> {
  const { storeName } = hostOf(miden).identity;
  try {
    const backend = await hostOf(miden).opened().catch(ignore);
    const write = async (tables: Tables): Promise<string> => {
      const backup = await writeBackup(
        withRecords(await withKeysOut(backend, tables, password), [], [backupLog, acceptedCalls]),
        password,
      );
      try {
        await save?.(backup);
      } catch (cause) {
        throw inShort(
          "The backup was not saved.",
          badField("save", `it failed. ${messageOf(cause)}`, "STORAGE_FAILED", cause),
        );
      }
      return backup;
    };
    if (savedStoreId !== undefined) return await write(await readSavedTables(savedStoreId));
    const tables = await withLock(lockName(storeName, "store"), () => readStore(storeName));
    if (!tables) throw failure("STORAGE_FAILED", `There is no store "${storeName}" to export.`);
    const backup = await write(tables);
    // A disk that is full must not stand in the way of a backup.
    if (backend)
      await recordBackup(backend.store, contentsOf(tables), Date.now()).then(
        () => backend.changes.publish("backups"),
        ignore,
      );
    return backup;
  } catch (error) {
    throw toMidenError(error, "STORAGE_FAILED");
  }
}
