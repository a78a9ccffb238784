/**
 * The store keeps many states of an account, and takes the one with the highest nonce for current. A state's contents
 * are stored under their hashes and never deleted, so a state can be set aside, and brought back, as one small row.
 * Callers hold the store lock.
 */
import type { Checkpoint, Executed, StoredState } from "../../driver";
import { withSharedScratch } from "../../platform/scratch";
import { readStore, write } from "../../platform/tables";
import type { HexId } from "../../values/account-id";
import type { Context } from "./context";
import { withDraftStore } from "./new-accounts";
import { CONTENT_TABLES, copyAccount } from "./tables/account-copy";
import type { Rows } from "./tables/rollback";
import type { AccountRow } from "./tables/rows";

function describe(row: AccountRow): StoredState {
  return { commitment: row.accountCommitment, nonce: BigInt(row.nonce), row };
}

export async function statesOf({ db }: Context, of: HexId | Checkpoint): Promise<StoredState[]> {
  const rows = typeof of === "string" ? await db.getAllFromIndex("accounts", "id", of) : (of as Rows).account;
  return [rows ?? []].flat().map(describe);
}

/** Stores a serialized account's contents, without making it the current state. */
export async function learnState(store: Context, account: Uint8Array): Promise<StoredState> {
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

/** The account that a state's row stands for, serialized. */
export async function serializeState({ db, engine }: Context, row: AccountRow): Promise<Uint8Array> {
  return withSharedScratch(db, await copyAccount(db, row), (storeName) =>
    engine.run("readAccountIn", { storeName, id: row.id }),
  );
}

/** The serialized `TransactionStoreUpdate` of a transaction that the store has applied already. */
export async function replayUpdate(
  { db, engine }: Context,
  { initialCommitment, result }: Executed,
): Promise<Uint8Array> {
  const row: AccountRow | undefined = await db.get("accounts", initialCommitment);
  const copy = await copyAccount(db, row && { ...row, locked: false });
  return withSharedScratch(db, copy, (storeName) => engine.run("applyIn", { storeName, result }));
}
