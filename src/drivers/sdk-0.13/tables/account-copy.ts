import type { Database } from "../../../platform/database";
import type { Row, Tables } from "../../../platform/tables";
import { readHeader, syncHeight, type AccountRow } from "./rows";

/** The tables that hold what an account's row refers to by its hash. */
export const CONTENT_TABLES = ["accountCode", "accountStorage", "storageMapEntries", "accountAssets"];

/** The rows that executing a transaction from one account state needs, without its keys. The caller holds the store lock. */
export async function copyAccount(db: Database, state: AccountRow | undefined): Promise<Tables> {
  const account: Row | undefined = state;
  const blockNum = await syncHeight(db);
  const tables: Tables = {
    stateSync: [{ id: 1, blockNum }],
    blockHeaders: [(await readHeader(db, 0))!, (await readHeader(db, blockNum))!],
    notesScripts: await db.getAll("notesScripts"),
  };
  if (!account) return tables;
  const slots: Row[] = await db.getAllFromIndex("accountStorage", "commitment", String(account.storageRoot));
  const maps = slots.map(({ slotValue }) =>
    db.getAllFromIndex("storageMapEntries", "root", String(slotValue)),
  );
  return {
    ...tables,
    accounts: [account],
    accountCode: await db.getAll("accountCode", String(account.codeRoot)),
    accountStorage: slots,
    storageMapEntries: (await Promise.all(maps)).flat() as Row[],
    accountAssets: await db.getAllFromIndex("accountAssets", "root", String(account.vaultRoot)),
    addresses: await db.getAllFromIndex("addresses", "id", String(account.id)),
  };
}

/** The least with which the SDK opens a store without a node. */
export async function bareTables(db: Database): Promise<Tables> {
  return { stateSync: [{ id: 1, blockNum: 0 }], blockHeaders: [(await readHeader(db, 0))!] };
}
