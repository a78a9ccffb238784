/**
 * The store keeps many states of an account, and takes the one with the highest nonce for current. A state's contents
 * are stored under their hashes and never deleted, so a state is one small row.
 */
import { RECORD_PREFIX } from "../../../platform/records";
import type { Tables, Writing } from "../../../platform/tables";
import type { HexId } from "../../../values/account-id";
import type { AccountRow, TableLayout } from "../../common/line";
import { all, having, union, type Pick } from "../../common/tables/carry-over";

export async function restoreState(tx: Writing, state: AccountRow): Promise<void> {
  const accounts = tx.objectStore("accounts");
  const rows: AccountRow[] = await accounts.index("id").getAll(state.id);
  for (const row of [...rows.filter(({ locked }) => locked), state])
    await accounts.put({ ...row, locked: false });
}

export async function selectState(tx: Writing, state: AccountRow): Promise<void> {
  const accounts = tx.objectStore("accounts");
  const rows: AccountRow[] = await accounts.index("id").getAll(state.id);
  for (const row of rows)
    if (BigInt(row.nonce) >= BigInt(state.nonce)) await accounts.delete(row.accountCommitment);
  await restoreState(tx, state);
}

export async function lock(tx: Writing, id: string): Promise<void> {
  const accounts = tx.objectStore("accounts");
  const rows: AccountRow[] = await accounts.index("id").getAll(id);
  for (const row of rows) if (!row.locked) await accounts.put({ ...row, locked: true });
}

export const prune: TableLayout["prune"] = async (tx, id, pick, atLeast) => {
  const accounts = tx.objectStore("accounts");
  if ((await accounts.index("id").getAllKeys(id)).length < atLeast) return;
  const states: AccountRow[] = await accounts.index("id").getAll(id);
  const commitments = states
    .sort((a, b) => Number(BigInt(a.nonce) - BigInt(b.nonce)))
    .map((row) => row.accountCommitment);
  await Promise.all(commitments.slice(0, pick(commitments)).map((commitment) => accounts.delete(commitment)));
  // Chromium keeps a deleted row's index entry, and steps over it in every read, until a write transaction meets it.
  await accounts.index("id").getAllKeys(id);
};

/** The SDK notes which keys an account uses in a setting that it names after the account. */
function namesKeysOf(id: HexId, key: unknown): boolean {
  return !String(key).startsWith(RECORD_PREFIX) && String(key).includes(id);
}

export const linksOf: TableLayout["linksOf"] = async (db, id) => {
  const lists = (await db.getAllKeys("settings")).filter((key) => namesKeysOf(id, key));
  return {
    trackedAccounts: await db.getAll("trackedAccounts", id),
    settings: await Promise.all(lists.map((key) => db.get("settings", key))),
  };
};

export function carryStates(backup: Tables, store: Tables, ids: HexId[]): AccountRow[] {
  const isKept = having("id", ids);
  union(backup, store, "accounts", ["accountCommitment"], isKept);
  union(backup, store, "trackedAccounts", ["id"], isKept);
  // A spare state has no row here, but its contents do, so all contents are carried.
  union(backup, store, "accountStorage", ["commitment", "slotName"], all);
  union(backup, store, "storageMapEntries", ["root", "key"], all);
  union(backup, store, "accountAssets", ["root", "vaultKey"], all);
  const isKeyList: Pick = ({ key }) => ids.some((id) => namesKeysOf(id, key));
  union(backup, store, "settings", ["key"], isKeyList, all);
  return [];
}

export const wordsOf: TableLayout["wordsOf"] = (tables, ids) => {
  const roots = tables.accounts!.filter(having("id", ids)).map(({ storageRoot }) => storageRoot);
  const slots = tables.accountStorage!.filter(having("commitment", roots)).map(({ slotValue }) => slotValue);
  return { slots, inMaps: tables.storageMapEntries!.filter(having("root", slots)).map(({ value }) => value) };
};
