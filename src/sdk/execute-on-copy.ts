/** Executions in a copy of one account. The copy has no key: a lender gives it, or else the store. The caller holds the store lock. */
import { toHex } from "../values/bytes";
import type { Effects } from "../values/effects";
import { failure } from "../values/errors";
import type { Keystore } from "./connection";
import type { Outcome } from "./engine/execution";
import { describeExecuted, type Executed, type Execution } from "./executed";
import { readKey } from "./keys";
import type { Store } from "./store";
import { copyAccount } from "./tables/account-copy";
import { readAccountRow } from "./tables/rows";
import { withWorkbench } from "./tables/scratch";

/** The copy has no notes either, so the transaction leaves it to the node to show that its input notes exist. */
export async function executeOnCopy(
  store: Store,
  { accountId, request }: Pick<Execution, "accountId" | "request">,
  lender: Keystore = (_call, publicKey) => readKey(store, toHex(publicKey)),
  previous?: Executed,
): Promise<Outcome> {
  const row = await readAccountRow(store.db, accountId);
  const unapplied =
    previous && row?.accountCommitment === previous.initialCommitment ? previous.result : null;
  return withWorkbench(store.db, await copyAccount(store.db, row), (storeName) =>
    store.engine.run("executeIn", { storeName, unapplied, accountId, request }, lender),
  );
}

/** Executes and signs a request on the state that `previous` leaves. */
export async function executeAfter(
  store: Store,
  previous: Executed,
  request: Uint8Array,
  lender?: Keystore,
): Promise<{ executed: Executed; effects: Effects }> {
  const { accountId, footprint } = previous;
  const { result, effects } = await executeOnCopy(store, { accountId, request }, lender, previous);
  const executed = describeExecuted(result);
  if (executed.initialCommitment !== footprint.finalCommitment)
    throw failure("EXECUTION_FAILED", "The account has changed since the transaction before this one.");
  return { executed, effects };
}
