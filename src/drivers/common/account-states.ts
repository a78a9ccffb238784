/** A state can be set aside, and brought back, as plain data. Callers hold the store lock. */
import type { Checkpoint, Executed, StoredState } from "../../driver";
import { withSharedScratch } from "../../platform/scratch";
import { readStore, write } from "../../platform/tables";
import type { HexId } from "../../values/account-id";
import type { Context } from "./context";
import { withDraftStore } from "./new-accounts";
import { line, type AccountRow } from "./line";
import type { Rows } from "./tables/rollback";

export function describeState(row: AccountRow): StoredState {
  return { commitment: row.accountCommitment, nonce: BigInt(row.nonce), row };
}

export async function statesOf({ db }: Context, of: HexId | Checkpoint): Promise<StoredState[]> {
  const rows = typeof of === "string" ? await line().tables.readStates(db, of) : (of as Rows).account;
  return [rows ?? []].flat().map(describeState);
}

/** Stores a serialized account's contents, without making it the current state. */
export async function learnState(store: Context, account: Uint8Array): Promise<StoredState> {
  const [{ db, engine }, { contentTables, stateIn }] = [store, line().tables];
  const rows = await withDraftStore(store, async (storeName) => {
    await engine.run("storeAccountIn", { storeName, account });
    return (await readStore(storeName))!;
  });
  await write(db, contentTables, (tx) =>
    Promise.all(
      contentTables.flatMap((table) => rows[table]!.map(async (row) => tx.objectStore(table).put(row))),
    ),
  );
  return describeState(stateIn(rows));
}

/** The account that a state's row stands for, serialized. */
export async function serializeState({ db, engine }: Context, row: AccountRow): Promise<Uint8Array> {
  return withSharedScratch(db, await line().tables.copyAccount(db, row), (storeName) =>
    engine.run("readAccountIn", { storeName, id: row.id }),
  );
}

/** The serialized `TransactionStoreUpdate` of a transaction that the store has applied already. */
export async function replayUpdate(
  { db, engine }: Context,
  { initialCommitment, result, footprint }: Executed,
): Promise<Uint8Array> {
  const row = await line().tables.readState(db, footprint.accountId, initialCommitment);
  const copy = await line().tables.copyAccount(db, row && { ...row, locked: false });
  return withSharedScratch(db, copy, (storeName) => engine.run("applyIn", { storeName, result }));
}
