/**
 * The store keeps many states of an account, and takes the one with the highest nonce for current. A state's contents
 * are stored under their hashes and never deleted, so a state can be put by, and brought back, as one small row.
 * Callers hold the store lock.
 */
import type { HexId } from "../values/account-id";
import { withDraftStore } from "./accounts";
import type { Executed } from "./executed";
import type { Store } from "./store";
import { CONTENT_TABLES, copyAccount } from "./tables/account-copy";
import { readStore, write } from "./tables/database";
import type { Image } from "./tables/rollback";
import type { AccountRow } from "./tables/rows";
import { withWorkbench } from "./tables/scratch";

export interface StoredState {
  commitment: string;
  nonce: bigint;
  /** For `src/sdk/` alone. */
  row: AccountRow;
}

function describe(row: AccountRow): StoredState {
  return { commitment: row.accountCommitment, nonce: BigInt(row.nonce), row };
}

export async function storedStates({ db }: Store, id: HexId): Promise<StoredState[]> {
  return ((await db.getAllFromIndex("accounts", "id", id)) as AccountRow[]).map(describe);
}

/** The account state in an image, if it has one. */
export function stateIn(image: Image | null): StoredState | undefined {
  return image?.account && describe(image.account);
}

/** Stores a serialized account's contents, without making it the current state. */
export async function learnState(store: Store, account: Uint8Array): Promise<StoredState> {
  const { db, engine } = store;
  const rows = await withDraftStore(store, async (storeName) => {
    await engine.run("storeAccountIn", { storeName, account });
    return (await readStore(storeName))!;
  });
  await write(db, CONTENT_TABLES, (tx) =>
    Promise.all(
      CONTENT_TABLES.flatMap((table) => rows[table]!.map(async (row) => tx.objectStore(table).put(row))),
    ),
  );
  return describe(rows.accounts![0] as AccountRow);
}

export async function serializeState({ db, engine }: Store, { row }: StoredState): Promise<Uint8Array> {
  return withWorkbench(db, await copyAccount(db, row), (storeName) =>
    engine.run("readAccountIn", { storeName, id: row.id }),
  );
}

/** The serialized `TransactionStoreUpdate` of a transaction that the store has applied already. */
export async function replayUpdate(
  { db, engine }: Store,
  { initialCommitment, result }: Executed,
): Promise<Uint8Array> {
  const row: AccountRow | undefined = await db.get("accounts", initialCommitment);
  const copy = await copyAccount(db, row && { ...row, locked: false });
  return withWorkbench(db, copy, (storeName) => engine.run("applyIn", { storeName, result }));
}

/** The SDK reads all of an account's states to find its newest. */
const KEPT_STATES = 8;

/** Deletes an account's oldest states, once there are twice as many as are kept. Those in `needed` stay, and all after them. */
export async function pruneStates({ db }: Store, id: HexId, needed: () => Promise<string[]>): Promise<void> {
  if ((await db.getAllKeysFromIndex("accounts", "id", id)).length < 2 * KEPT_STATES) return;
  const wanted = await needed();
  await write(db, ["accounts"], async (tx) => {
    const accounts = tx.objectStore("accounts");
    const states = ((await accounts.index("id").getAll(id)) as AccountRow[])
      .map(describe)
      .sort((a, b) => Number(a.nonce - b.nonce));
    const firstNeeded = states.findIndex(({ commitment }) => wanted.includes(commitment));
    const old = states.slice(
      0,
      Math.min(states.length - KEPT_STATES, firstNeeded < 0 ? Infinity : firstNeeded),
    );
    await Promise.all(old.map(({ commitment }) => accounts.delete(commitment)));
    // Chromium keeps a deleted row's index entry, and steps over it in every read, until a write transaction meets it.
    await accounts.index("id").getAllKeys(id);
  });
}
