/** Cheap reads of the SDK's rows. They answer "what changed?" without decoding anything in WASM. */
import { idFromFelts, isFaucetId, type HexId } from "../../values/account-id";
import type { Asset } from "../../values/assets";
import { fromBase64, fromHex, fromLittleEndian, toHex } from "../../values/bytes";
import type { FeeRate } from "../../values/fees";
import type { NoteStatus, TransactionStatus } from "../../values/statuses";
import type { Row, SettingRow } from "./database";
import type { Database } from "./open";

/** The SDK's `InputNoteState`, where one is needed by number. */
export const INPUT_STATE = { expected: 0, committed: 2, lastUnspent: 5, consumedExternal: 8 } as const;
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

export async function transactionStatus(db: Database, id: string): Promise<TransactionStatus | undefined> {
  const row: { statusVariant: number } | undefined = await db.get("transactions", id);
  return row && TRANSACTION_STATUSES[row.statusVariant];
}

/** A transaction's details start with its account's id. */
export function accountOfTransaction({ details }: Row): HexId {
  return toHex((details as Uint8Array).subarray(0, 15)) as HexId;
}

export async function transactionAccount(db: Database, id: string): Promise<HexId | undefined> {
  const row: Row | undefined = await db.get("transactions", id);
  return row && accountOfTransaction(row);
}

export async function syncHeight(db: Database): Promise<number> {
  return ((await db.get("stateSync", 1)) as { blockNum: number } | undefined)?.blockNum ?? 0;
}

export function readHeader(db: Database, block: number): Promise<HeaderRow | undefined> {
  return db.get("blockHeaders", block);
}

/** It is fixed at genesis. A serialized header ends with the fee's token, its rate and a timestamp. */
export async function readFeeRate(db: Database): Promise<FeeRate> {
  const { header } = (await readHeader(db, 0))!;
  return {
    assetId: toHex(header.subarray(-23, -8)) as HexId,
    base: fromLittleEndian(header.subarray(-8, -4)),
  };
}

export async function storedSdkVersion(db: Database): Promise<string | undefined> {
  if (!db.tables.includes("settings")) return undefined;
  const row: SettingRow | undefined = await db.get("settings", "clientVersion");
  return row && new TextDecoder().decode(Uint8Array.from(row.value));
}

export async function hasKey(db: Database, publicKeyCommitment: string): Promise<boolean> {
  return (await db.count("accountAuth", publicKeyCommitment)) > 0;
}

export interface TagRow {
  tag: number;
  /** The note that the tag is tracked for, if any. */
  noteId: string | undefined;
  accountId: string | undefined;
  /** Whether the app added it. */
  isAdded: boolean;
}

export async function readTags(db: Database): Promise<TagRow[]> {
  const rows: { tag: string; sourceNoteId?: string; sourceAccountId?: string }[] = await db.getAll("tags");
  return rows.map((row) => ({
    tag: Number(fromLittleEndian(fromBase64(row.tag))),
    noteId: row.sourceNoteId || undefined,
    accountId: row.sourceAccountId || undefined,
    isAdded: !row.sourceNoteId && !row.sourceAccountId,
  }));
}

export async function trackedTags(db: Database): Promise<number[]> {
  return [...new Set((await readTags(db)).map(({ tag }) => tag))];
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

/** The fungible assets of one state. Each is a word: the amount, a zero, and its faucet's suffix and prefix. */
export async function readVault(db: Database, { vaultRoot }: AccountRow): Promise<Asset[]> {
  const rows: { asset: string }[] = await db.getAllFromIndex("accountAssets", "root", vaultRoot);
  return rows.flatMap(({ asset }) => {
    const [amount, zero, suffix, prefix] = [0, 8, 16, 24].map((at) =>
      fromLittleEndian(fromHex(asset).subarray(at, at + 8)),
    );
    const assetId = zero === 0n && idFromFelts(prefix!, suffix!);
    return assetId && isFaucetId(assetId) ? { assetId, amount: amount! } : [];
  });
}

/** A committed transaction's status is its variant, its block and a time. */
export async function readStanding(
  db: Database,
  id: string,
): Promise<{ status: TransactionStatus; block: number | null } | undefined> {
  const row: { statusVariant: number; status: Uint8Array } | undefined = await db.get("transactions", id);
  const status = row && TRANSACTION_STATUSES[row.statusVariant];
  return (
    status && {
      status,
      block: status === "committed" ? Number(fromLittleEndian(row.status.subarray(1, 5))) : null,
    }
  );
}

export async function readAccountIds(db: Database): Promise<HexId[]> {
  return [...latestStates(await db.getAll("accounts")).keys()];
}
