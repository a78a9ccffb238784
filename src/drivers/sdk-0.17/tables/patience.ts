/**
 * The SDK discards a transaction 20 blocks after its submission, while a mempool may hold it for longer, and JavaScript
 * cannot change that. The journal decides when to give up, so a sync sees pending ones as submitted in the far future.
 */
import type { Database } from "../../../platform/database";
import { write, type Row } from "../../../platform/tables";
import { concatBytes } from "../../../values/bytes";
import { TRANSACTION_STATUSES } from "../../common/tables/rows";
import { blockField } from "../messages";

/** The field of `TransactionDetails`. Where a field comes twice, the last one counts. */
const SUBMISSION_HEIGHT = 7;
const LAST_BLOCK = 0xffffffff;

function putDetails(db: Database, rows: Row[], detailsOf: (row: Row) => unknown): Promise<unknown> {
  return write(db, ["transactions"], async (tx) => {
    const table = tx.objectStore("transactions");
    for (const row of rows)
      await table.put({ ...((await table.get(row.id as string)) as Row), details: detailsOf(row) });
  });
}

/** The caller holds the store lock. */
export async function patiently<T>(db: Database, sync: () => Promise<T>): Promise<T> {
  const pending: Row[] = await db.getAllFromIndex(
    "transactions",
    "statusVariant",
    TRANSACTION_STATUSES.indexOf("pending"),
  );
  if (pending.length === 0) return sync();
  await putDetails(db, pending, ({ details }) =>
    concatBytes(details as Uint8Array, blockField(SUBMISSION_HEIGHT, LAST_BLOCK)),
  );
  return sync().finally(() => putDetails(db, pending, ({ details }) => details));
}
