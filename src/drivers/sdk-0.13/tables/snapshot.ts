import type { IDBPDatabase, IDBPObjectStore } from "idb";
import type { Snapshot } from "../../../driver";
import { reading, type Database } from "../../../platform/database";
import type { Row } from "../../../platform/tables";
import type { NoteStatus, TransactionStatus } from "../../../values/statuses";
import { isFaucetId } from "../ids";
import { latestStates, NOTE_STATUSES, TRANSACTION_STATUSES } from "./rows";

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

/** Each account's commitment and each note's and transaction's status, as of one moment. `previous` must be of the same store. */
export function readSnapshot(db: Database, previous?: Snapshot): Promise<Snapshot> {
  return db.use(async (open: IDBPDatabase) => {
    const tx = reading(open, ["accounts", "inputNotes", "transactions"]);
    const states = latestStates(await tx.objectStore("accounts").getAll());
    const accounts = new Map([...states].map(([id, row]) => [id, row.accountCommitment]));
    // No transaction is stored without a new state of its account.
    const hasNewState = [...accounts].some(([id, commitment]) => previous?.accounts.get(id) !== commitment);
    const [notes, transactions] = await Promise.all([
      statusesIn(tx.objectStore<string>("inputNotes"), NOTES, previous?.notes, true),
      statusesIn(tx.objectStore<string>("transactions"), TRANSACTIONS, previous?.transactions, hasNewState),
    ]);
    return {
      accounts,
      faucets: new Set([...accounts.keys()].filter(isFaucetId)),
      locked: new Set([...states.values()].flatMap(({ id, locked }) => (locked ? id : []))),
      notes,
      transactions,
    };
  });
}
