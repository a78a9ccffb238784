/** Adds to a backup's tables what the store that it replaces knows better. The backup's chain data and height stand. */
import { RECORD_PREFIX } from "../../../platform/records";
import type { Row, Tables } from "../../../platform/tables";
import type { HexId } from "../../../values/account-id";
import type { NoteStatus } from "../../../values/statuses";
import { accountOfTransaction, noteStatusOf, TRANSACTION_STATUSES, type NoteRow } from "./rows";

export interface Carried {
  /** The store's accounts that stay, and those that leave. */
  kept: HexId[];
  leftOut: HexId[];
  /** Notes whose block the backup may lack, so that they have to be imported again. */
  noteIds: string[];
}

type Pick = (row: Row) => boolean;
const all: Pick = () => true;

/** Adds the store's rows that `pick` chooses. Where the backup has one with the same key, that stays unless `wins` says otherwise. */
function union(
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

function having(column: string, values: Iterable<unknown>): Pick {
  const set = new Set(values);
  return (row) => set.has(row[column]);
}

/** Tags are numbered by the table, so carried ones get new numbers. */
function carryTags(backup: Tables, store: Tables, pick: Pick): void {
  const renumbered = store.tags!.map(({ tag, sourceNoteId, sourceAccountId }) => ({
    tag,
    sourceNoteId,
    sourceAccountId,
  }));
  union(backup, { tags: renumbered }, "tags", ["tag", "sourceNoteId", "sourceAccountId"], pick);
}

function carryAccounts(backup: Tables, store: Tables, ids: HexId[]): void {
  const isKept = having("id", ids);
  const states = store.accounts!.filter(isKept);
  const hashes = (column: string): unknown[] => states.map((row) => row[column]);
  // A spare state has no row here, but its contents do, so all contents are carried.
  union(backup, store, "accounts", ["accountCommitment"], isKept);
  union(backup, store, "accountCode", ["root"], all);
  union(backup, store, "accountStorage", ["commitment", "slotName"], all);
  union(backup, store, "storageMapEntries", ["root", "key"], all);
  union(backup, store, "accountAssets", ["root", "vaultKey"], all);
  union(backup, store, "addresses", ["address"], isKept);
  union(backup, store, "trackedAccounts", ["id"], isKept);
  carryTags(backup, store, having("sourceAccountId", ids));

  const slots = store
    .accountStorage!.filter(having("commitment", hashes("storageRoot")))
    .map(({ slotValue }) => slotValue);
  const inMaps = store.storageMapEntries!.filter(having("root", slots)).map(({ value }) => value);
  union(
    backup,
    store,
    "accountAuth",
    ["pubKeyCommitmentHex"],
    having("pubKeyCommitmentHex", [...slots, ...inMaps]),
  );
  // The SDK notes which keys an account uses in a setting that it names after the account.
  const isKeyList: Pick = ({ key }) =>
    !String(key).startsWith(RECORD_PREFIX) && ids.some((id) => String(key).includes(id));
  union(backup, store, "settings", ["key"], isKeyList, all);
}

function carryHistory(backup: Tables, store: Tables, ids: HexId[]): string[] {
  const isKept: Pick = (row) => ids.includes(accountOfTransaction(row));
  // The same transaction may have been discarded on one side, and sent again on the other.
  const rank = ({ statusVariant }: Row): number =>
    ["discarded", "pending", "committed"].indexOf(TRANSACTION_STATUSES[Number(statusVariant)]!);
  const ranks = new Map(backup.transactions!.map((row) => [row.id, rank(row)]));
  union(backup, store, "transactions", ["id"], isKept, (row) => rank(row) > ranks.get(row.id)!);
  union(backup, store, "transactionScripts", ["scriptRoot"], all);
  union(backup, store, "notesScripts", ["scriptRoot"], all);
  union(backup, store, "outputNotes", ["noteId"], all);

  const isIn =
    (...statuses: NoteStatus[]): Pick =>
    (row) =>
      statuses.includes(noteStatusOf(row as NoteRow)!);
  const settled = having(
    "noteId",
    backup.inputNotes!.filter(isIn("committed", "consumed")).map(({ noteId }) => noteId),
  );
  const spent = having(
    "noteId",
    backup.inputNotes!.filter(isIn("consumed")).map(({ noteId }) => noteId),
  );
  const again = store.inputNotes!.filter(
    (row) => isIn("committed", "processing", "unverified")(row) && !settled(row),
  );
  const awaited = store.inputNotes!.filter((row) => isIn("expected")(row) && !settled(row));
  union(
    backup,
    store,
    "inputNotes",
    ["noteId"],
    isIn("expected", "processing", "consumed"),
    (row) => !isIn("expected")(row) && !spent(row),
  );
  carryTags(
    backup,
    store,
    having(
      "sourceNoteId",
      awaited.map(({ noteId }) => noteId),
    ),
  );
  return again.map(({ noteId }) => String(noteId));
}

/** Changes `backup`. One that brings a chain of its own shares no history with the store. */
export function carryOver(backup: Tables, store: Tables, keepsAll: boolean, isSameChain: boolean): Carried {
  const idsIn = (tables: Tables): HexId[] => [...new Set(tables.accounts!.map(({ id }) => id as HexId))];
  const restored = new Set(idsIn(backup));
  const leftOut = keepsAll ? [] : idsIn(store).filter((id) => !restored.has(id));
  const kept = idsIn(store).filter((id) => (restored.has(id) ? isSameChain : keepsAll));
  if (kept.length > 0) carryAccounts(backup, store, kept);
  if (keepsAll) {
    carryTags(backup, store, (row) => !row.sourceNoteId && !row.sourceAccountId);
    union(backup, store, "settings", ["key"], ({ key }) => !String(key).startsWith(RECORD_PREFIX));
  }
  return { kept, leftOut, noteIds: isSameChain ? carryHistory(backup, store, kept) : [] };
}
