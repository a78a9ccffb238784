import { Engine } from "../../sdk/engine/engine";
import { compareMinor, SDK_VERSION } from "../../sdk/load";
import { isChainKey } from "../../sdk/sandbox-chain";
import { readTables, replaceTables, type Tables } from "../../sdk/store/database";
import { badDump } from "../../sdk/store/dump-rows";
import { decodeRecord, RECORD_PREFIX, type SettingRow } from "../../sdk/store/records";
import { readHeader, type HeaderRow } from "../../sdk/store/rows";
import { withScratchStore } from "../../sdk/store/scratch";
import { ignore } from "../../values/async";
import { equalBytes } from "../../values/bytes";
import { badField, hasCode, messageOf, show } from "../../values/errors";
import type { FileInput } from "../../values/file-input";
import { askForPersistence } from "../accounts/create";
import { act } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import type { Miden } from "../runtime/miden";
import { whileStoreIsIdle } from "../runtime/sandbox";
import { readBackup } from "./format";
import { saveStore } from "./saved-stores";

export interface ImportStoreOptions {
  skipSync?: boolean;
  password?: string;
}

function settingsOf(tables: Tables): SettingRow[] {
  return tables.settings as SettingRow[];
}

function checkVersions(tables: Tables): void {
  const row = settingsOf(tables).find(({ key }) => key === "clientVersion");
  const version = row ? new TextDecoder().decode(row.value) : SDK_VERSION;
  if (compareMinor(version) !== 0) {
    throw badField(
      "storeDump",
      `SDK ${show(version)} wrote it, and this app has SDK ${SDK_VERSION}.`,
      "VERSION_MISMATCH",
    );
  }
}

/** A sandbox backup carries its own chain, so it fits any sandbox. Any other must have this store's genesis. */
async function checkChain(backend: Backend, tables: Tables, hasOwnChain: boolean): Promise<void> {
  const genesis = (tables.blockHeaders as HeaderRow[]).find(({ blockNum }) => blockNum === 0)!;
  const own = await readHeader(backend.db, 0);
  if (hasOwnChain ? backend.connection.sandbox : own && equalBytes(own.header, genesis.header)) return;
  throw badField(
    "storeDump",
    "it is a backup of another chain than this app's. Nothing was changed.",
    "CHAIN_MISMATCH",
  );
}

/** A damaged row can make the SDK panic, so this gets a worker of its own. */
function inspect({ connection }: Backend, storeName: string): Promise<void> {
  const engine = new Engine(connection);
  return engine.run("inspect", storeName).finally(() => engine.stop());
}

async function checkOpens(check: () => Promise<void>): Promise<void> {
  try {
    await check();
  } catch (cause) {
    if (hasCode(cause, "VERSION_MISMATCH", "WORKER_FAILED")) throw cause;
    throw badDump(`it does not open: ${messageOf(cause)}.`, cause);
  }
}

/** Replaces the store with a backup. The store it replaces is kept as a saved copy, if it held any account. */
export function importStore(
  miden: Miden,
  storeDump: FileInput,
  storeName: string,
  options: ImportStoreOptions = {},
): Promise<void> {
  return act(miden, async (backend) => {
    const { db } = backend;
    if (storeName !== db.name)
      throw badField("storeName", `${show(storeName)} is not this provider's store, "${db.name}".`);
    const tables = await readBackup(storeDump, options.password);
    const hasOwnChain = settingsOf(tables).some(({ key }) => isChainKey(key));
    checkVersions(tables);
    await checkChain(backend, tables, hasOwnChain);
    await checkOpens(async () => {
      for (const row of settingsOf(tables)) if (row.key.startsWith(RECORD_PREFIX)) decodeRecord(row);
      await withScratchStore(db, tables, (scratch) => inspect(backend, scratch));
    });

    await whileStoreIsIdle(miden, async () => {
      const previous = await readTables(db);
      if (!hasOwnChain) settingsOf(tables).push(...settingsOf(previous).filter(({ key }) => isChainKey(key)));
      if (previous.accounts?.length) await saveStore(db.name, previous, "import");
      await replaceTables(db, tables);
      try {
        await checkOpens(() => inspect(backend, db.name));
      } catch (error) {
        await replaceTables(db, previous);
        throw error;
      }
    });
    askForPersistence(backend);
    await backend.changes.publish("all");
    // The import stands whether or not the node answers. `useSyncState` reports a failed sync.
    if (!options.skipSync) await miden.sync().catch(ignore);
  });
}
