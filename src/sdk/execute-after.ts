import { toHex } from "../values/bytes";
import type { Effects } from "../values/effects";
import { failure } from "../values/errors";
import type { Keystore } from "./connection";
import { describeExecuted, type Executed } from "./executed";
import { readKey } from "./keys";
import type { Store } from "./store";
import { copyAccount } from "./tables/account-copy";
import { readAccountRow } from "./tables/rows";
import { withWorkbench } from "./tables/scratch";

/**
 * Executes and signs a request on the state that `previous` leaves, in a copy of the account. The copy has no key:
 * `lender` gives it, or else the store. The caller holds the store lock.
 */
export async function executeAfter(
  store: Store,
  { accountId, initialCommitment, footprint, result: previous }: Executed,
  request: Uint8Array,
  lender: Keystore = (_call, publicKey) => readKey(store, toHex(publicKey)),
): Promise<{ executed: Executed; effects: Effects }> {
  const row = await readAccountRow(store.db, accountId);
  const unapplied = row?.accountCommitment === initialCommitment ? previous : null;
  const { result, effects } = await withWorkbench(store.db, await copyAccount(store.db, row), (storeName) =>
    store.engine.run("executeIn", { storeName, unapplied, accountId, request }, lender),
  );
  const executed = describeExecuted(result);
  if (executed.initialCommitment !== footprint.finalCommitment)
    throw failure("EXECUTION_FAILED", "The account has changed since the transaction before this one.");
  return { executed, effects };
}
