import type { Ledger } from "../../driver";
import type { Connection } from "../common/connection";
import { indexPendingTransactions } from "../common/internals/dexie";
import { despiteRepeatedNotes } from "../common/internals/repeated-notes";
import { take } from "../common/objects";
import { withoutRepeats } from "./network/repeats";
import { commitSent } from "./sandbox";
import { patiently } from "./tables/patience";

/** The height and seven empty lists. */
const EMPTY_SUMMARY_LENGTH = 11;

/** The SDK sees every waiting note, however many there are: it drops the blocks of those that it does not see. */
export async function sync(connection: Connection): ReturnType<Ledger["sync"]> {
  const db = await connection.database();
  const result = await despiteRepeatedNotes(db, connection.target.rpcUrl, withoutRepeats, () =>
    patiently(db, () =>
      connection.withChain((client) => {
        indexPendingTransactions();
        return client.syncChainImpl();
      }),
    ),
  );
  if (connection.sandbox) await commitSent(connection);
  return take(result, () => {
    const summary = result.serialize();
    return { height: result.blockNum(), summary, changed: summary.length > EMPTY_SUMMARY_LENGTH };
  });
}
