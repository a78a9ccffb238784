/** Cheap reads of the SDK's rows. They answer "what changed?" without decoding anything in WASM. */
import type { AccountHead, Ledger, TrackedTag } from "../../../driver";
import type { Database } from "../../../platform/database";
import type { Row, SettingRow } from "../../../platform/tables";
import type { HexId } from "../../../values/account-id";
import { fromBase64, fromLittleEndian, toHex } from "../../../values/bytes";
import type { NoteStatus, TransactionStatus } from "../../../values/statuses";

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

export type AccountRow = {
  id: HexId;
  nonce: string;
  accountCommitment: string;
  vaultRoot: string;
  locked: boolean;
};
export type NoteRow = {
  noteId: string;
  nullifier: string;
  state: Uint8Array;
  stateDiscriminant: number;
  serializedCreatedAt: string;
};
export type HeaderRow = { blockNum: number; header: Uint8Array; partialBlockchainPeaks: Uint8Array };

export function noteStatusOf(row: NoteRow | undefined): NoteStatus | undefined {
  return row && NOTE_STATUSES[row.stateDiscriminant];
}

/** The block in which a note was spent by a transaction of another store. It follows the state's number. */
export function spentIn({ state, stateDiscriminant }: NoteRow): number | undefined {
  if (stateDiscriminant !== INPUT_STATE.consumedExternal) return undefined;
  return Number(fromLittleEndian(state.subarray(1, 5)));
}

export function readNoteRow(db: Database, id: string): Promise<NoteRow | undefined> {
  return db.get("inputNotes", id);
}

export function expectedNoteIds(db: Database): Promise<string[]> {
  return db.getAllKeysFromIndex("inputNotes", "stateDiscriminant", INPUT_STATE.expected) as Promise<string[]>;
}

/** How far a note that this store created has come. */
export async function outputNoteStatus(db: Database, id: string): Promise<NoteStatus | undefined> {
  const state = ((await db.get("outputNotes", id)) as NoteRow | undefined)?.stateDiscriminant;
  if (state === undefined) return undefined;
  if (state <= OUTPUT_STATE.lastExpected) return "expected";
  return state <= OUTPUT_STATE.lastUnspent ? "committed" : "consumed";
}

/** A transaction's details start with its account's id. */
export function accountOfTransaction({ details }: Row): HexId {
  return toHex((details as Uint8Array).subarray(0, 15)) as HexId;
}

export async function syncHeight(db: Database): Promise<number> {
  return ((await db.get("stateSync", 1)) as { blockNum: number } | undefined)?.blockNum ?? 0;
}

export function readHeader(db: Database, block: number): Promise<HeaderRow | undefined> {
  return db.get("blockHeaders", block);
}

export async function storedSdkVersion(db: Database): Promise<string | undefined> {
  if (!db.tables.includes("settings")) return undefined;
  const row: SettingRow | undefined = await db.get("settings", "clientVersion");
  return row && new TextDecoder().decode(Uint8Array.from(row.value));
}

export async function hasKey(db: Database, publicKeyCommitment: string): Promise<boolean> {
  return (await db.count("accountAuth", publicKeyCommitment)) > 0;
}

export async function readTags(db: Database): Promise<TrackedTag[]> {
  const rows: { tag: string; sourceNoteId?: string; sourceAccountId?: string }[] = await db.getAll("tags");
  return rows.map((row) => ({
    tag: Number(fromLittleEndian(fromBase64(row.tag))),
    noteId: row.sourceNoteId || undefined,
    accountId: row.sourceAccountId || undefined,
  }));
}

/** The store keeps many states of an account. The one with the highest nonce is current. */
export function latestStates(rows: AccountRow[]): Map<HexId, AccountRow> {
  const latest = new Map<HexId, AccountRow>();
  for (const row of rows) {
    const known = latest.get(row.id);
    if (!known || BigInt(row.nonce) > BigInt(known.nonce)) latest.set(row.id, row);
  }
  return latest;
}

export async function readAccountRow(db: Database, id: HexId): Promise<AccountRow | undefined> {
  return latestStates(await db.getAllFromIndex("accounts", "id", id)).get(id);
}

export async function readHead(db: Database, id: HexId): Promise<AccountHead | undefined> {
  const row = await readAccountRow(db, id);
  return row && { commitment: row.accountCommitment, nonce: BigInt(row.nonce), isLocked: row.locked };
}

/** A committed transaction's status is its variant, its block and a time. */
export async function readTransaction(db: Database, id: string): ReturnType<Ledger["transaction"]> {
  const row: { statusVariant: number; status: Uint8Array } | undefined = await db.get("transactions", id);
  const status = row && TRANSACTION_STATUSES[row.statusVariant];
  if (!status) return undefined;
  const block = status === "committed" ? Number(fromLittleEndian(row.status.subarray(1, 5))) : null;
  return { accountId: accountOfTransaction(row), status, block };
}
