/** On a chain with fees a contract pays for its own transactions, so its first one consumes a payment of the fee's token. */
import { collection } from "../../sdk/records";
import type { HexId } from "../../values/account-id";
import { parseAmount, type Amount } from "../../values/amounts";
import { badField } from "../../values/errors";
import { leastFee } from "../../values/fees";
import type { AccountRef } from "../accounts/read";
import type { Backend } from "../runtime/backend";
import type { Call } from "../transactions/call";
import { waitForCommit } from "../transactions/history";
import { subKey } from "../transactions/intents";
import type { TransactionOptions } from "../transactions/plan";
import { sendIn } from "../transactions/send";

/** Who gives a new contract how much of the token that pays fees. */
export interface FeeFunding {
  from: AccountRef;
  amount: Amount;
}

const COMMIT_WAIT = { timeoutMs: 180_000, intervalMs: 300 };

/** Null on a chain without fees. */
export function parseFeeFunding(
  backend: Backend,
  given: FeeFunding | undefined,
  hasWallet: boolean,
): FeeFunding | null {
  const funding = given !== undefined && {
    from: backend.accountId(given?.from, "feeFunding.from"),
    amount: parseAmount(given.amount, "feeFunding.amount"),
  };
  if (funding && !hasWallet) throw badField("wallet", "a contract needs it to hold its feeFunding.");
  const least = leastFee(backend.store.feeRate);
  if (least === 0n) return null;
  if (funding && funding.amount >= least) return funding;
  throw badField(
    "feeFunding",
    `a contract pays its own fees, here at least ${least} a transaction. Give { from, amount } and wallet: true.`,
    "INSUFFICIENT_BALANCE",
  );
}

/** By idempotency key, the contract that is paid under it. */
export const fundedContracts = /* @__PURE__ */ collection<HexId>("funded-contract", "chain");

/** Pays the contract, and gives the note's id once it is on chain. */
export async function payFeeFunding(
  call: Call,
  to: HexId,
  funding: FeeFunding,
  { signal, skipSync, onWaiting, idempotencyKey, retryIfDiscarded }: TransactionOptions,
): Promise<string[]> {
  const { miden, store } = call.backend;
  const { txId, outputNoteIds } = await sendIn(call, {
    ...funding,
    to,
    assetId: store.feeRate.assetId,
    noteType: "public",
    merge: false,
    signal,
    skipSync,
    onWaiting,
    retryIfDiscarded,
    idempotencyKey: subKey(idempotencyKey, "fees"),
  });
  await waitForCommit(miden, txId, { ...COMMIT_WAIT, signal });
  return outputNoteIds;
}
