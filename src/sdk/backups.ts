import type { HexId } from "../values/account-id";
import { equalBytes } from "../values/bytes";
import { badField, hasCode, messageOf, type MidenError } from "../values/errors";
import { jsonExcess } from "../values/json";
import { Engine } from "./engine/engine";
import { unchecked } from "./engine/sync";
import type { KeyRow } from "./keys";
import { compareMinor, SDK_VERSION } from "./load";
import { counters, mailbox } from "./network/transport";
import { provenFile } from "./note-files";
import { loadNotes } from "./notes";
import { decodeRecord, RECORD_PREFIX } from "./records";
import type { Restore } from "./restore-rules";
import { chains, isChainKey, revisions } from "./sandbox-chain";
import { saveStore } from "./saved-stores";
import type { Store } from "./store";
import { carryOver, type Carried } from "./tables/carry-over";
import { readStore, readTables, replaceTables, type SettingRow, type Tables } from "./tables/database";
import { parseTables } from "./tables/dump-rows";
import { savedPeaks } from "./tables/peaks";
import {
  latestStates,
  noteStatusOf,
  readHeader,
  TRANSACTION_STATUSES,
  type AccountRow,
  type HeaderRow,
  type NoteRow,
} from "./tables/rows";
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
function inspectStore({ connection }: Store, storeName: string, keys?: KeyRow[]): Promise<void> {
  const engine = new Engine(connection);
  return engine.run("inspect", { storeName, keys }).finally(() => engine.stop());
}

function doesNotOpen(cause: unknown): never {
  if (hasCode(cause, "VERSION_MISMATCH", "WORKER_FAILED")) throw cause;
  throw badDump(`it does not open: ${messageOf(cause)}.`, cause);
}

/** Decodes every record, account, key, note and transaction, away from the store. The keys touch no disk. */
export async function checkDumpOpens(store: Store, tables: Tables): Promise<void> {
  try {
    for (const row of settingsOf(tables).filter(({ key }) => key.startsWith(RECORD_PREFIX))) {
      if (jsonExcess(new TextDecoder().decode(row.value))) throw new Error("a record is nested too deep");
      decodeRecord(row);
    }
    await withScratchStore(store.db, { ...tables, accountAuth: [] }, (scratch) =>
      inspectStore(store, scratch, tables.accountAuth as KeyRow[]),
    );
  } catch (cause) {
    doesNotOpen(cause);
  }
}

/** A backup with what the store knows better added to it. Nothing is written until `replaceStore`. */
export interface Restoration extends Omit<Carried, "noteIds">, Restore {
  /** The block that the backup was synced to. */
  height: number;
  /** Notes that are to be imported once the store has reached their block. */
  notes: { id: string; block: number; file: Uint8Array }[];
  /** The SDK's rows as they will be, with the backup's records. */
  tables: Tables;
}

/** The collections that `src/sdk/` keeps for itself. */
export const SDK_COLLECTIONS = {
  peaks: savedPeaks,
  "unchecked-from": unchecked,
  "sandbox-chain": chains,
  "sandbox-revision": revisions,
  "sandbox-mail": mailbox,
  "sandbox-mail-count": counters,
};

/** The caller keeps all else away from the store until it is replaced. With `keepsAll`, no account leaves. */
export async function planRestoration(store: Store, backup: Tables, keepsAll: boolean): Promise<Restoration> {
  const previous = await readTables(store.db);
  const isSameChain = chainRowsOf(backup).length === 0;
  const ownNotes = new Map((backup.inputNotes as NoteRow[]).map((row) => [row.noteId, row]));
  const tables: Tables = { ...backup };
  const { noteIds, ...carried } = carryOver(tables, previous, keepsAll, isSameChain);
  const notes = (noteIds.length > 0 ? await loadNotes(store, noteIds) : []).flatMap(({ id, record }) => {
    const block = record.inclusionProof()?.location().blockNum();
    return block === undefined ? [] : { id, block, file: provenFile(record) };
  });
  return {
    ...carried,
    accounts: [...new Set(tables.accounts!.map(({ id }) => id as HexId))],
    isSameChain,
    height: Number(tables.stateSync![0]!.blockNum),
    notes,
    rebase: (before) => ({
      ...before,
      notes: before.notes.flatMap((row) =>
        noteIds.includes(row.noteId) ? (ownNotes.get(row.noteId) ?? []) : row,
      ),
    }),
    tables,
    own: previous,
    restored: backup,
    ownStatuses: new Map(
      previous.transactions!.map(({ id, statusVariant }) => [
        String(id),
        TRANSACTION_STATUSES[Number(statusVariant)]!,
      ]),
    ),
  };
}

/** If the store held any account, `copy` is saved in its name, and its id given. */
export async function replaceStore(
  store: Store,
  previous: Tables,
  tables: Tables,
  copy: Tables,
): Promise<string | null> {
  const { db } = store;
  const saved = previous.accounts?.length ? await saveStore(db.name, copy, "import") : null;
  await replaceTables(db, tables);
  try {
    await inspectStore(store, db.name);
  } catch (cause) {
    await replaceTables(db, previous);
    doesNotOpen(cause);
  }
  return saved?.id ?? null;
}

/** Puts back what `dumpStore` gave, unchecked. The caller holds the store lock. */
export function overwriteStore({ db }: Store, tables: Tables): Promise<void> {
  return replaceTables(db, tables);
}

/** The store need not be open. Null if there is none of this name. */
export function dumpStore(storeName: string): Promise<Tables | null> {
  return readStore(storeName);
}

/** Each account's newest commitment. */
export function commitmentsIn(tables: Tables): Record<string, string> {
  return Object.fromEntries(
    [...latestStates(tables.accounts as AccountRow[])].map(([id, row]) => [id, row.accountCommitment]),
  );
}

/** The notes whose details these tables have, and that are not known to be spent. */
export function unspentNotesIn(tables: Tables): string[] {
  return (tables.inputNotes as NoteRow[]).flatMap((row) =>
    noteStatusOf(row) === "consumed" ? [] : row.noteId,
  );
}
