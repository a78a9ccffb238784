/** Adds to a backup's tables what the store that it replaces knows better. The backup's chain data and height stand. */
import { RECORD_PREFIX } from "../../../platform/records";
import type { Row, Tables } from "../../../platform/tables";
import type { HexId } from "../../../values/account-id";
import type { NoteStatus } from "../../../values/statuses";
import { line, type AccountRow, type NoteRow } from "../line";
import { noteStatusOf, TRANSACTION_STATUSES } from "./rows";

export interface Carried {
  /** The store's accounts that stay, and those that leave. */
  kept: HexId[];
  leftOut: HexId[];
  /** Notes whose block the backup may lack, so that they have to be imported again. */
  notes: NoteRow[];
  /** States that the tables have no room for. */
  spares: AccountRow[];
}

export type Pick = (row: Row) => boolean;
export const all: Pick = () => true;

/** Adds the store's rows that `pick` chooses. Where the backup has one with the same key, that stays unless `wins` says otherwise. */
export function union(
  backup: Tables,
  store: Tables,
  table: string,
  key: string[],
  pick: Pick,
  wins: Pick = () => false,
): void {
  const keyOf = (row: Row): string => key.map((column) => String(row[column])).join();
  const rows = new Map(backup[table]!.map((row) => [keyOf(row), row]));
  for (const row of store[table]!.filter(pick))
    if (!rows.has(keyOf(row)) || wins(row)) rows.set(keyOf(row), row);
  backup[table] = [...rows.values()];
}

export function having(column: string, values: Iterable<unknown>): Pick {
  const set = new Set(values);
  return (row) => set.has(row[column]);
}

/** Tags are numbered by the table, so carried ones get new numbers. */
function carryTags(backup: Tables, store: Tables, pick: Pick): void {
  const renumbered = store.tags!.map((row) =>
    Object.fromEntries(Object.entries(row).filter(([column]) => column !== "id")),
  );
  union(backup, { tags: renumbered }, "tags", ["tag", "sourceNoteId", "sourceAccountId"], pick);
}

function carryAccounts(backup: Tables, store: Tables, ids: HexId[]): AccountRow[] {
  const { carryStates, wordsOf } = line().tables;
  union(backup, store, "accountCode", ["root"], all);
  union(backup, store, "addresses", ["address"], having("id", ids));
  carryTags(backup, store, having("sourceAccountId", ids));
  const { slots, inMaps } = wordsOf(store, ids);
  union(
    backup,
    store,
    "accountAuth",
    ["pubKeyCommitmentHex"],
    having("pubKeyCommitmentHex", [...slots, ...inMaps]),
  );
  return carryStates(backup, store, ids);
}

function carryHistory(backup: Tables, store: Tables, ids: HexId[]): NoteRow[] {
  const { accountOf, noteKey } = line().tables;
  const keysOf = (rows: Row[]): unknown[] => rows.map((row) => row[noteKey]);
  const isKept: Pick = (row) => ids.includes(accountOf(row));
  // The same transaction may have been discarded on one side, and sent again on the other.
  const rank = ({ statusVariant }: Row): number =>
    ["discarded", "pending", "committed"].indexOf(TRANSACTION_STATUSES[Number(statusVariant)]!);
  const ranks = new Map(backup.transactions!.map((row) => [row.id, rank(row)]));
  union(backup, store, "transactions", ["id"], isKept, (row) => rank(row) > ranks.get(row.id)!);
  union(backup, store, "transactionScripts", ["scriptRoot"], all);
  union(backup, store, "notesScripts", ["scriptRoot"], all);
  union(backup, store, "outputNotes", [noteKey], all);

  const isIn =
    (...statuses: NoteStatus[]): Pick =>
    (row) =>
      statuses.includes(noteStatusOf(row as NoteRow)!);
  const settled = having(noteKey, keysOf(backup.inputNotes!.filter(isIn("committed", "consumed"))));
  const spent = having(noteKey, keysOf(backup.inputNotes!.filter(isIn("consumed"))));
  const again = store.inputNotes!.filter(
    (row) => isIn("committed", "processing", "unverified")(row) && !settled(row),
  );
  const awaited = store.inputNotes!.filter((row) => isIn("expected")(row) && !settled(row));
  union(
    backup,
    store,
    "inputNotes",
    [noteKey],
    isIn("expected", "processing", "consumed"),
    (row) => !isIn("expected")(row) && !spent(row),
  );
  carryTags(backup, store, having("sourceNoteId", keysOf(awaited)));
  return again as NoteRow[];
}

/** Changes `backup`. One that brings a chain of its own shares no history with the store. */
export function carryOver(backup: Tables, store: Tables, keepsAll: boolean, isSameChain: boolean): Carried {
  const idsIn = (tables: Tables): HexId[] => [
    ...new Set(tables[line().tables.heads]!.map(({ id }) => id as HexId)),
  ];
  const restored = new Set(idsIn(backup));
  const leftOut = keepsAll ? [] : idsIn(store).filter((id) => !restored.has(id));
  const kept = idsIn(store).filter((id) => (restored.has(id) ? isSameChain : keepsAll));
  const spares = kept.length > 0 ? carryAccounts(backup, store, kept) : [];
  if (keepsAll) {
    carryTags(backup, store, (row) => !row.sourceNoteId && !row.sourceAccountId);
    union(backup, store, "settings", ["scope", "key"], ({ key }) => !String(key).startsWith(RECORD_PREFIX));
  }
  return { kept, leftOut, spares, notes: isSameChain ? carryHistory(backup, store, kept) : [] };
}
