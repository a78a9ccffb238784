import type { Database } from "../../../platform/database";
import type { Row, Tables } from "../../../platform/tables";
import type { AccountRow } from "../../common/line";
import { readHeader, syncHeight } from "../../common/tables/rows";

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
