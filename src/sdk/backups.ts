import { equalBytes } from "../values/bytes";
import { badField, hasCode, messageOf, type MidenError } from "../values/errors";
import { Engine } from "./engine/engine";
import { compareMinor, SDK_VERSION } from "./load";
import { decodeRecord, RECORD_PREFIX } from "./records";
import { isChainKey } from "./sandbox-chain";
import { saveStore } from "./saved-stores";
import type { Store } from "./store";
import { openDatabase, readTables, replaceTables, type SettingRow, type Tables } from "./tables/database";
import { parseTables } from "./tables/dump-rows";
import { readHeader, type HeaderRow } from "./tables/rows";
import { withScratchStore } from "./tables/scratch";

/** What a backup's rows say of themselves. */
export interface DumpFacts {
  /** Null if this SDK can open it. Otherwise the version that wrote it, and this one. */
  otherSdk: { written: string; installed: string } | null;
  /** Whether it is of this store's chain. A sandbox backup carries its own, so it fits any sandbox. */
  fitsChain: boolean;
}

function settingsOf(tables: Tables): SettingRow[] {
  return tables.settings as SettingRow[];
}

function chainRowsOf(tables: Tables): SettingRow[] {
  return settingsOf(tables).filter(({ key }) => isChainKey(key));
}

export function badDump(reason: string, cause?: unknown): MidenError {
  return badField("storeDump", `${reason} Nothing was changed.`, "INVALID_BACKUP", cause);
}

/** Refuses anything but whole, well-formed tables. */
export function parseDump(data: Record<string, unknown>): Tables {
  return parseTables(data, badDump);
}

export async function describeDump({ db, isSandbox }: Store, tables: Tables): Promise<DumpFacts> {
  const row = settingsOf(tables).find(({ key }) => key === "clientVersion");
  const written = row ? new TextDecoder().decode(row.value) : SDK_VERSION;
  const genesis = (tables.blockHeaders as HeaderRow[]).find(({ blockNum }) => blockNum === 0)!;
  const own = await readHeader(db, 0);
  return {
    otherSdk: compareMinor(written) === 0 ? null : { written, installed: SDK_VERSION },
    fitsChain: chainRowsOf(tables).length > 0 ? isSandbox : !!own && equalBytes(own.header, genesis.header),
  };
}

/** A damaged row can make the SDK panic, so this gets a worker of its own. */
function inspectStore({ connection }: Store, storeName: string): Promise<void> {
  const engine = new Engine(connection);
  return engine.run("inspect", storeName).finally(() => engine.stop());
}

function doesNotOpen(cause: unknown): never {
  if (hasCode(cause, "VERSION_MISMATCH", "WORKER_FAILED")) throw cause;
  throw badDump(`it does not open: ${messageOf(cause)}.`, cause);
}

/** Decodes every record, account, key, note and transaction, away from the store. */
export async function checkDumpOpens(store: Store, tables: Tables): Promise<void> {
  try {
    for (const row of settingsOf(tables)) if (row.key.startsWith(RECORD_PREFIX)) decodeRecord(row);
    await withScratchStore(store.db, tables, (scratch) => inspectStore(store, scratch));
  } catch (cause) {
    doesNotOpen(cause);
  }
}

/** Saves a copy of the store if it holds any account, and replaces it. The caller keeps all else away from it. */
export async function replaceStore(store: Store, tables: Tables): Promise<void> {
  const { db } = store;
  const previous = await readTables(db);
  if (chainRowsOf(tables).length === 0) settingsOf(tables).push(...chainRowsOf(previous));
  if (previous.accounts?.length) await saveStore(db.name, previous, "import");
  await replaceTables(db, tables);
  try {
    await inspectStore(store, db.name);
  } catch (cause) {
    await replaceTables(db, previous);
    doesNotOpen(cause);
  }
}

/** Every row of a store that need not be open. Null if there is no such store. */
export async function dumpStore(storeName: string): Promise<Tables | null> {
  const db = await openDatabase(storeName);
  return db && readTables(db).finally(() => db.close());
}

/** Puts back what `dumpStore` gave, unchecked. The caller holds the store lock. */
export function overwriteStore({ db }: Store, tables: Tables): Promise<void> {
  return replaceTables(db, tables);
}
