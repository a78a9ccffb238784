/** On a chain with fees a contract pays for its own transactions, so its first one consumes a payment of the fee's token. */
import type { AccountRef } from "../../driver";
import { collection } from "../../platform/records";
import type { HexId } from "../../values/account-id";
import { parseAmount, type Amount } from "../../values/amounts";
import { badField } from "../../values/errors";
import { awaitBlock } from "../history/transactions";
import { subKey } from "../journal/intents";
import { sendIn } from "../payments/send";
import type { Call } from "../pipeline/call";
import type { TransactionOptions } from "../pipeline/plan";
import type { Backend } from "../runtime/backend";

/** Who gives a new contract how much of the token that pays fees. */
export interface FeeFunding {
  /** The account that pays. */
  from: AccountRef;
  /** How much of the fee's token it pays, in base units. */
  amount: Amount;
}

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
  const { least } = backend.chain.facts.fee;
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
  const { miden, chain } = call.backend;
  const { txId, outputNoteIds } = await sendIn(call, {
    ...funding,
    to,
    assetId: chain.facts.fee.assetId,
    noteType: "public",
    merge: false,
    signal,
    skipSync,
    onWaiting,
    retryIfDiscarded,
    idempotencyKey: subKey(idempotencyKey, "fees"),
  });
  await awaitBlock(miden, txId, signal);
  return outputNoteIds;
}
