/** Cheap reads of the SDK's rows. They answer "what changed?" without decoding anything in WASM. */
import type { AccountHead, Ledger, TrackedTag } from "../../../driver";
import { reading, type Database } from "../../../platform/database";
import type { SettingRow, Tables } from "../../../platform/tables";
import type { HexId } from "../../../values/account-id";
import { fromBase64, fromLittleEndian } from "../../../values/bytes";
import type { NoteStatus, TransactionStatus } from "../../../values/statuses";
import { line, type AccountRow, type NoteRow } from "../line";

/** The SDK's `InputNoteState`, where one is needed by number. */
export const INPUT_STATE = { expected: 0, committed: 2, consumedExternal: 8 } as const;
/** The SDK's `OutputNoteState`. */
export const OUTPUT_STATE = { lastExpected: 1, lastUnspent: 3 } as const;

/** Indexed by the SDK's `InputNoteState`. */
export const NOTE_STATUSES: NoteStatus[] = [
  "expected",
  "unverified",
  "committed",
  "invalid",
  "processing",
  "processing",
  "consumed",
  "consumed",
  "consumed",
];
/** Indexed by the SDK's `TransactionStatusVariant`. */
export const TRANSACTION_STATUSES: TransactionStatus[] = ["pending", "committed", "discarded"];

export type HeaderRow = { blockNum: number; header: Uint8Array };

export function noteStatusOf(row: NoteRow | undefined): NoteStatus | undefined {
  return row && NOTE_STATUSES[row.stateDiscriminant];
}

/** The block in which a note was spent by a transaction of another store. */
export function spentIn(row: NoteRow): number | undefined {
  return row.stateDiscriminant === INPUT_STATE.consumedExternal ? line().tables.spentIn(row) : undefined;
}

export function keyOfRow(row: NoteRow): string {
  return row[line().tables.noteKey]!;
}

/** Its id, or while it has none its key. */
export function nameOfRow(row: NoteRow): string {
  return row.noteId ?? keyOfRow(row);
}

/** A table of notes, in any transaction. */
type NoteTable = { get(key: string): Promise<unknown> } & {
  index(name: string): { get(key: string): Promise<unknown> };
};

/** By its id or by its key. */
export async function findNoteRow(table: NoteTable, name: string): Promise<NoteRow | undefined> {
  const byId = line().tables.noteKey === "noteId" ? undefined : table.index("noteId").get(name);
  const [first, second] = await Promise.all([byId, table.get(name)]);
  return (first ?? second) as NoteRow | undefined;
}

/** Of a note that the store has received, or with `"sent"` of one that it has made. */
export function readNoteRow(db: Database, name: string, side?: "sent"): Promise<NoteRow | undefined> {
  const table = side ? "outputNotes" : "inputNotes";
  return db.use((open) => findNoteRow(reading(open, [table]).objectStore(table), name));
}

export function expectedNoteKeys(db: Database): Promise<string[]> {
  return db.getAllKeysFromIndex("inputNotes", "stateDiscriminant", INPUT_STATE.expected) as Promise<string[]>;
}

/** How far a note that this store created has come. */
export async function outputNoteStatus(db: Database, id: string): Promise<NoteStatus | undefined> {
  const state = (await readNoteRow(db, id, "sent"))?.stateDiscriminant;
  if (state === undefined) return undefined;
  if (state <= OUTPUT_STATE.lastExpected) return "expected";
  return state <= OUTPUT_STATE.lastUnspent ? "committed" : "consumed";
}

export async function syncHeight(db: Database): Promise<number> {
  return ((await db.get(line().tables.height, 1)) as { blockNum: number } | undefined)?.blockNum ?? 0;
}

/** The least with which the SDK opens a store without a node. */
export async function bareTables(db: Database): Promise<Tables> {
  return { ...line().tables.empty, blockHeaders: [(await readHeader(db, 0))!] };
}

export function readHeader(db: Database, block: number): Promise<HeaderRow | undefined> {
  return db.get("blockHeaders", block);
}

/** Of a store of any line. */
export async function storedSdkVersion(db: Database): Promise<string | undefined> {
  if (!db.tables.includes("settings")) return undefined;
  const row: SettingRow | undefined =
    (await db.get("settings", "clientVersion")) ?? (await db.get("settings", [0, "clientVersion"]));
  return row && new TextDecoder().decode(Uint8Array.from(row.value));
}

export async function hasKey(db: Database, publicKeyCommitment: string): Promise<boolean> {
  return (await db.count("accountAuth", publicKeyCommitment)) > 0;
}

export async function readTags(db: Database): Promise<TrackedTag[]> {
  const rows: ({ tag: string } & Partial<
    Record<`source${"NoteId" | "AccountId" | "SubscriptionKey"}`, string>
  >)[] = await db.getAll("tags");
  const nameOf = async (key: string): Promise<string> =>
    (line().tables.noteKey !== "noteId" &&
      ((await db.get("inputNotes", key)) as NoteRow | undefined)?.noteId) ||
    key;
  return Promise.all(
    rows.map(async (row) => ({
      tag: Number(fromLittleEndian(fromBase64(row.tag))),
      noteId: row.sourceNoteId ? await nameOf(row.sourceNoteId) : row.sourceSubscriptionKey || undefined,
      accountId: row.sourceAccountId || undefined,
    })),
  );
}

/** Of an account's states, the one with the highest nonce is current. */
export function latestStates(rows: AccountRow[]): Map<HexId, AccountRow> {
  const latest = new Map<HexId, AccountRow>();
  for (const row of rows) {
    const known = latest.get(row.id);
    if (!known || BigInt(row.nonce) > BigInt(known.nonce)) latest.set(row.id, row);
  }
  return latest;
}

export async function readHead(db: Database, id: HexId): Promise<AccountHead | undefined> {
  const row = await line().tables.readHead(db, id);
  return row && { commitment: row.accountCommitment, nonce: BigInt(row.nonce), isLocked: row.locked };
}

export async function readTransaction(db: Database, id: string): ReturnType<Ledger["transaction"]> {
  const row: { statusVariant: number; status: Uint8Array } | undefined = await db.get("transactions", id);
  const status = row && TRANSACTION_STATUSES[row.statusVariant];
  if (!status) return undefined;
  const block = status === "committed" ? line().tables.blockIn(row.status) : null;
  return { accountId: line().tables.accountOf(row), status, block };
}
