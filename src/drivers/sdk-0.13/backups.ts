import type { Backups, Restoration } from "../../driver";
import { counters, mailbox } from "../../platform/mailbox";
import { decodeRecord, RECORD_PREFIX } from "../../platform/records";
import { saveStore } from "../../platform/saved-stores";
import { withScratchStore } from "../../platform/scratch";
import { readTables, replaceTables, type SettingRow, type Tables } from "../../platform/tables";
import type { HexId } from "../../values/account-id";
import { equalBytes } from "../../values/bytes";
import { badDump, badField, hasCode, messageOf, show } from "../../values/errors";
import { jsonExcess } from "../../values/json";
import { contextOf, type Context } from "./context";
import { createEngine } from "./engine/engine";
import { unchecked } from "./engine/sync";
import { keysIn, withKeys, type KeyRow } from "./keys";
import { compareMinor, SDK_VERSION } from "./load";
import { provenFile } from "./note-files";
import { loadNotes } from "./notes";
import { chains, isChainKey, revisions } from "./sandbox-chain";
import { carryOver } from "./tables/carry-over";
import { parseTables } from "./tables/dump-rows";
import { savedPeaks } from "./tables/peaks";
import type { Rows } from "./tables/rollback";
import {
  latestStates,
  noteStatusOf,
  readHeader,
  TRANSACTION_STATUSES,
  type AccountRow,
  type HeaderRow,
  type NoteRow,
} from "./tables/rows";

function settingsOf(tables: Tables): SettingRow[] {
  return tables.settings as SettingRow[];
}

function chainRowsOf(tables: Tables): SettingRow[] {
  return settingsOf(tables).filter(({ key }) => isChainKey(key));
}

/** A damaged row can make the SDK panic, so this gets a worker of its own. */
function inspectStore({ connection }: Context, storeName: string, keys?: KeyRow[]): Promise<void> {
  const engine = createEngine(connection);
  return engine.run("inspect", { storeName, keys }).finally(() => engine.stop());
}

function doesNotOpen(cause: unknown): never {
  if (hasCode(cause, "VERSION_MISMATCH", "WORKER_FAILED")) throw cause;
  throw badDump(`it does not open: ${messageOf(cause)}.`, cause);
}

/** Decodes every record, account, key, note and transaction, away from the store. */
async function check(store: Context, tables: Tables): Promise<void> {
  const version = settingsOf(tables).find(({ key }) => key === "clientVersion");
  const written = version ? new TextDecoder().decode(version.value) : SDK_VERSION;
  if (compareMinor(written) !== 0)
    throw badField(
      "storeDump",
      `SDK ${show(written)} wrote it, and this app has SDK ${SDK_VERSION}.`,
      "VERSION_MISMATCH",
    );
  const genesis = (tables.blockHeaders as HeaderRow[]).find(({ blockNum }) => blockNum === 0)!;
  const own = await readHeader(store.db, 0);
  // A sandbox's backup carries its own chain, so it fits any sandbox.
  if (
    chainRowsOf(tables).length > 0
      ? !store.connection.sandbox
      : !own || !equalBytes(own.header, genesis.header)
  )
    throw badField(
      "storeDump",
      "it is a backup of another chain than this app's. Nothing was changed.",
      "CHAIN_MISMATCH",
    );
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

async function plan(store: Context, backup: Tables, keepsAll: boolean): Promise<Restoration> {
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
      notes: (before as Rows).notes.flatMap((row) =>
        noteIds.includes(row.noteId) ? (ownNotes.get(row.noteId) ?? []) : row,
      ),
    }),
    tables,
    collections: [savedPeaks, unchecked, chains, revisions, mailbox, counters],
    write: (next, copy) => replaceStore(store, previous, next, copy),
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

async function replaceStore(
  store: Context,
  previous: Tables,
  tables: Tables,
  copy: Tables,
): Promise<string | null> {
  const { db } = store;
  const saved = previous.accounts?.length ? await saveStore(db.name, copy, "import", SDK_VERSION) : null;
  await replaceTables(db, tables);
  try {
    await inspectStore(store, db.name);
  } catch (cause) {
    await replaceTables(db, previous);
    doesNotOpen(cause);
  }
  return saved?.id ?? null;
}

export const backups: Backups = {
  parse: (data) => parseTables(data, badDump),
  contentsOf: (tables) => ({
    commitments: () =>
      Object.fromEntries(
        [...latestStates(tables.accounts as AccountRow[])].map(([id, row]) => [id, row.accountCommitment]),
      ),
    noteIds: () =>
      (tables.inputNotes as NoteRow[]).flatMap((row) => (noteStatusOf(row) === "consumed" ? [] : row.noteId)),
    keys: (accounts) => keysIn(tables, accounts),
  }),
  withKeys,
  async check(store, backup) {
    await check(contextOf(store), backup);
    return (keepsAll) => plan(contextOf(store), backup, keepsAll);
  },
};
