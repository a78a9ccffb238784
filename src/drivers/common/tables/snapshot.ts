import type { IDBPDatabase, IDBPObjectStore, IDBPTransaction } from "idb";
import type { Snapshot } from "../../../driver";
import { reading, type Database } from "../../../platform/database";
import type { Row } from "../../../platform/tables";
import type { HexId } from "../../../values/account-id";
import type { NoteStatus, TransactionStatus } from "../../../values/statuses";
import { line, type NoteRow, type AccountKind } from "../line";
import { keyOfRow, latestStates, nameOfRow, NOTE_STATUSES, TRANSACTION_STATUSES } from "./rows";

/** A table whose rows have a status, and end in one that never changes. */
interface Statuses<T> {
  index: string;
  /** By the index's value. */
  names: T[];
  last: T;
}

const NOTES: Statuses<NoteStatus> = { index: "stateDiscriminant", names: NOTE_STATUSES, last: "consumed" };
const TRANSACTIONS: Statuses<TransactionStatus> = {
  index: "statusVariant",
  names: TRANSACTION_STATUSES,
  last: "committed",
};

type Table = IDBPObjectStore<unknown, string[], string, "readonly">;

async function listed<T>(
  table: Table,
  { index, names }: Statuses<T>,
  isWanted: (status: T) => boolean,
): Promise<Map<string, T>> {
  const groups = names.map(async (status, value) =>
    isWanted(status)
      ? (await table.index(index).getAllKeys(value)).map((id) => [id as string, status] as const)
      : [],
  );
  return new Map((await Promise.all(groups)).flat());
}

/**
 * The rows in their last status are most of an old store, so they are taken from `previous`. One may have come and
 * reached that status unseen, which `mayHaveGrown` asks to rule out by counting. An unchanged map stays the same object.
 */
async function statusesIn<T>(
  table: Table,
  statuses: Statuses<T>,
  previous: Map<string, T> | undefined,
  mayHaveGrown: boolean,
): Promise<Map<string, T>> {
  const { index, names, last } = statuses;
  if (!previous) return listed(table, statuses, () => true);
  const [changed, count] = await Promise.all([
    listed(table, statuses, (status) => status !== last),
    mayHaveGrown && table.count(),
  ]);
  const moved = [...previous].flatMap(([id, status]) => (status === last || changed.has(id) ? [] : id));
  const rows: (Row | undefined)[] = await Promise.all(moved.map((id) => table.get(id)));
  const isSame = moved.length === 0 && [...changed].every(([id, status]) => previous.get(id) === status);
  const next = isSame ? previous : new Map([...previous, ...changed]);
  for (const [at, row] of rows.entries()) {
    if (row) next.set(moved[at]!, names[Number(row[index])]!);
    else next.delete(moved[at]!);
  }
  return count === false || count === next.size ? next : listed(table, statuses, () => true);
}

type Notes = Snapshot["notes"];

/** What a snapshot's notes were made from, where rows are not keyed by their ids. */
const sources = /* @__PURE__ */ new WeakMap<Notes, { byKey: Notes; names: Map<string, string> }>();

/**
 * A row is read again when its status changes, while it is expected, since it may gain its id then, and when a note with
 * equal details has taken it over.
 */
async function notesIn(table: Table, previous: Notes | undefined): Promise<Notes> {
  if (line().tables.noteKey === "noteId") return statusesIn(table, NOTES, previous, true);
  const known = previous && sources.get(previous);
  const byKey = await statusesIn(table, NOTES, known?.byKey, true);
  const isStale = (key: string, status: NoteStatus): boolean =>
    status === "expected" || known?.byKey.get(key) !== status;
  const waiting = [...byKey].filter(([key, status]) => status === "committed" && !isStale(key, status));
  const held = await Promise.all(
    waiting.map(([key]) => table.index("noteId").getKey(known!.names.get(key)!)),
  );
  const stale = [
    ...[...byKey].filter(([key, status]) => isStale(key, status)),
    ...waiting.filter((_, at) => held[at] === undefined),
  ];
  const rows: NoteRow[] = await (known ? Promise.all(stale.map(([key]) => table.get(key))) : table.getAll());
  if (byKey === known?.byKey && rows.every((row) => known.names.get(keyOfRow(row)) === nameOfRow(row)))
    return previous!;
  const names = new Map([
    ...(known?.names ?? []),
    ...rows.map((row) => [keyOfRow(row), nameOfRow(row)] as const),
  ]);
  const notes = new Map([...byKey].map(([key, status]) => [names.get(key)!, status]));
  sources.set(notes, { byKey, names });
  return notes;
}

async function byKind(
  tx: IDBPTransaction<unknown, string[]>,
  ids: HexId[],
): Promise<Pick<Snapshot, "faucets" | "wallets">> {
  const kinds = await Promise.all(ids.map((id) => line().tables.kindOf(tx, id)));
  const those = (kind: AccountKind): Set<HexId> => new Set(ids.filter((_, at) => kinds[at] === kind));
  return { faucets: those("faucet"), wallets: those("wallet") };
}

export async function readFaucets(db: Database, ids: HexId[]): Promise<Set<HexId>> {
  return (await db.use((open) => byKind(reading(open, line().tables.stateTables), ids))).faucets;
}

/** Each account's commitment and each note's and transaction's status, as of one moment. `previous` must be of the same store. */
export function readSnapshot(db: Database, previous?: Snapshot, hasGrown?: boolean): Promise<Snapshot> {
  return db.use(async (open: IDBPDatabase) => {
    const { heads, stateTables } = line().tables;
    const tx = reading(open, [...stateTables, "inputNotes", "transactions"]);
    const states = latestStates(await tx.objectStore(heads).getAll());
    const accounts = new Map([...states].map(([id, row]) => [id, row.accountCommitment]));
    // Only another device's transaction is stored without a new state of its account.
    const hasNewState =
      !!hasGrown || [...accounts].some(([id, commitment]) => previous?.accounts.get(id) !== commitment);
    const [kinds, notes, transactions] = await Promise.all([
      byKind(tx, [...accounts.keys()]),
      notesIn(tx.objectStore<string>("inputNotes"), previous?.notes),
      statusesIn(tx.objectStore<string>("transactions"), TRANSACTIONS, previous?.transactions, hasNewState),
    ]);
    return {
      accounts,
      ...kinds,
      locked: new Set([...states.values()].flatMap(({ id, locked }) => (locked ? id : []))),
      notes,
      transactions,
    };
  });
}
