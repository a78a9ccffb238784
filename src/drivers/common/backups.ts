import type { Backups, Restoration } from "../../driver";
import { counters, mailbox } from "../../platform/mailbox";
import { decodeRecord, RECORD_PREFIX, withRecords } from "../../platform/records";
import { saveStore } from "../../platform/saved-stores";
import { withScratchStore } from "../../platform/scratch";
import { readTables, replaceTables, type SettingRow, type Tables } from "../../platform/tables";
import type { HexId } from "../../values/account-id";
import { equalBytes } from "../../values/bytes";
import { badDump, badField, hasCode, inShort, messageOf } from "../../values/errors";
import { jsonExcess } from "../../values/json";
import { describeState } from "./account-states";
import { contextOf, type Context } from "./context";
import { createEngine } from "./engine/engine";
import { keysIn, withKeys, type KeyRow } from "./keys";
import { line, type AccountRow, type NoteRow } from "./line";
import { provenFile } from "./note-transfer";
import { loadNotes } from "./notes";
import { chains, isChainKey, revisions } from "./sandbox-chain";
import { carryOver } from "./tables/carry-over";
import { parseTables } from "./tables/dump-rows";
import type { Rows } from "./tables/rollback";
import {
  keyOfRow,
  latestStates,
  nameOfRow,
  noteStatusOf,
  readHeader,
  TRANSACTION_STATUSES,
  type HeaderRow,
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
  const genesis = (tables.blockHeaders as HeaderRow[]).find(({ blockNum }) => blockNum === 0)!;
  const own = await readHeader(store.db, 0);
  // A sandbox's backup carries its own chain, so it fits any sandbox.
  if (
    chainRowsOf(tables).length > 0
      ? !store.connection.sandbox
      : !own || !equalBytes(own.header, genesis.header)
  )
    throw inShort(
      "This backup is for another network.",
      badField(
        "storeDump",
        "it is a backup of another chain than this app's. Nothing was changed.",
        "CHAIN_MISMATCH",
      ),
    );
  try {
    for (const row of settingsOf(tables).filter(({ key }) => key.startsWith(RECORD_PREFIX))) {
      if (jsonExcess(new TextDecoder().decode(row.value))) throw new Error("a record is nested too deep");
      decodeRecord(row);
    }
    // A closed tab may leave the scratch store on disk, so it gets no key, and no record that could hold a secret.
    const bare = withRecords({ ...tables, accountAuth: [] }, [], [{ prefix: RECORD_PREFIX }]);
    await withScratchStore(store.db, bare, (scratch) =>
      inspectStore(store, scratch, tables.accountAuth as KeyRow[]),
    );
  } catch (cause) {
    doesNotOpen(cause);
  }
}

async function plan(store: Context, backup: Tables, keepsAll: boolean): Promise<Restoration> {
  const previous = await readTables(store.db);
  const isSameChain = chainRowsOf(backup).length === 0;
  const ownNotes = new Map((backup.inputNotes as NoteRow[]).map((row) => [keyOfRow(row), row]));
  const tables: Tables = { ...backup };
  const { heads, height, collections } = line().tables;
  const { notes: again, spares, ...carried } = carryOver(tables, previous, keepsAll, isSameChain);
  const keys = again.map(keyOfRow);
  const notes = (await loadNotes(store, again.map(nameOfRow))).flatMap(({ id, record }) => {
    const block = record.inclusionProof()?.location().blockNum();
    return block === undefined ? [] : { id, block, file: provenFile(record) };
  });
  return {
    ...carried,
    spares: spares.map((row) => [row.id, describeState(row)]),
    accounts: [...new Set(tables[heads]!.map(({ id }) => id as HexId))],
    isSameChain,
    height: Number(tables[height]![0]!.blockNum),
    notes,
    rebase: (before) => ({
      ...before,
      notes: (before as Rows).notes.flatMap((row) =>
        keys.includes(keyOfRow(row)) ? (ownNotes.get(keyOfRow(row)) ?? []) : row,
      ),
    }),
    tables,
    collections: [...collections, chains, revisions, mailbox, counters],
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
  const [
    { db },
    {
      version,
      tables: { heads },
    },
  ] = [store, line()];
  const saved = previous[heads]?.length ? await saveStore(db.name, copy, "import", version) : null;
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
  parse: parseTables,
  contentsOf: (tables) => ({
    commitments: () =>
      Object.fromEntries(
        [...latestStates(tables[line().tables.heads] as AccountRow[])].map(([id, row]) => [
          id,
          row.accountCommitment,
        ]),
      ),
    noteIds: () =>
      (tables.inputNotes as NoteRow[]).flatMap((row) =>
        noteStatusOf(row) === "consumed" ? [] : nameOfRow(row),
      ),
    keys: (accounts) => keysIn(tables, accounts),
  }),
  withKeys,
  async check(store, backup) {
    await check(contextOf(store), backup);
    return (keepsAll) => plan(contextOf(store), backup, keepsAll);
  },
};
