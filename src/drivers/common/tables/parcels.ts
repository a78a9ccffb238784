/** Takes rows out of one store and adds them to another, a few at a time. No parcel depends on the blocks that a store has. */
import type { Ledger, Parcel, ParcelKind, StoredState } from "../../../driver";
import type { Database } from "../../../platform/database";
import type { Row, Writing } from "../../../platform/tables";
import type { HexId } from "../../../values/account-id";
import { line, type AccountRow, type NoteRow } from "../line";
import { noteStatusOf, readNoteRow, TRANSACTION_STATUSES } from "./rows";

const LISTED = { key: "accountAuth", script: "notesScripts", sent: "outputNotes" };

export async function listNames(db: Database, kind: Parameters<Ledger["list"]>[0]): Promise<string[]> {
  return (await db.getAllKeys(LISTED[kind])) as string[];
}

function withoutNumber(tag: Row): Row {
  return Object.fromEntries(Object.entries(tag).filter(([column]) => column !== "id"));
}

async function packAccount(db: Database, id: HexId): Promise<Parcel | null> {
  const { readHead, readState, copyAccount, linksOf, stateTables, contentTables } = line().tables;
  const head = await readHead(db, id);
  const state = head && (await readState(db, id, head.accountCommitment));
  if (!state) return null;
  const copy = await copyAccount(db, { ...state, locked: false });
  const tags: Row[] = await db.getAll("tags");
  return {
    ...Object.fromEntries(
      [...stateTables, ...contentTables, "addresses"].map((table) => [table, copy[table]!]),
    ),
    accountCode: copy.accountCode!.filter(({ root }) => root === (state as Row).codeRoot),
    tags: tags.filter(({ sourceAccountId }) => sourceAccountId === id).map(withoutNumber),
    ...(await linksOf(db, id)),
  };
}

async function packTransaction(db: Database, id: string): Promise<Parcel | null> {
  const row: Row | undefined = await db.get("transactions", id);
  const scripts: Row[] = row?.scriptRoot ? await db.getAll("transactionScripts", String(row.scriptRoot)) : [];
  return row ? { transactions: [row], transactionScripts: scripts } : null;
}

export async function pack(db: Database, kind: ParcelKind, name: string): Promise<Parcel | null> {
  if (kind === "account") return packAccount(db, name as HexId);
  if (kind === "transaction") return packTransaction(db, name);
  const table = { script: "notesScripts", sent: "outputNotes", spent: "inputNotes" }[kind];
  const row: Row | undefined = await (kind === "script"
    ? db.get(table, name)
    : readNoteRow(db, name, kind === "sent" ? kind : undefined));
  return row ? { [table]: [row] } : null;
}

/** An account's code comes with the account. */
export async function packContents(db: Database, states: StoredState[]): Promise<Parcel> {
  const { contentTables, copyAccount } = line().tables;
  const tables = contentTables.filter((table) => table !== "accountCode");
  if (tables.length === 0) return {};
  const copies = await Promise.all(states.map(({ row }) => copyAccount(db, row as AccountRow)));
  return Object.fromEntries(tables.map((table) => [table, copies.flatMap((copy) => copy[table]!)]));
}

/** By table, whether a row that comes says more than the one that is there. */
const REPLACES: Record<string, ((row: Row, known: Row) => boolean) | undefined> = {
  transactions: (row) => TRANSACTION_STATUSES[Number(row.statusVariant)] === "committed",
  outputNotes: (row, known) => Number(row.stateDiscriminant) > Number(known.stateDiscriminant),
  // Notes with equal details share a row, and a transaction of this store's own may be consuming it.
  inputNotes: (row, known) =>
    (known.noteId ?? row.noteId) === row.noteId &&
    !["processing", "consumed"].includes(noteStatusOf(known as NoteRow)!),
};

export async function addParcel(tx: Writing, parcel: Parcel): Promise<void> {
  const added = Object.entries(parcel).flatMap(([name, rows]) => {
    const table = tx.objectStore(name);
    return rows.map(async (row) => {
      const { keyPath, autoIncrement } = table;
      const key = Array.isArray(keyPath) ? keyPath.map((column) => row[column]) : row[keyPath!];
      const known: Row | undefined = autoIncrement ? undefined : await table.get(key as IDBValidKey);
      if (!known || REPLACES[name]?.(row, known)) await table.put(row);
    });
  });
  await Promise.all(added);
}
