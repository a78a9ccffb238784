import { collection, type RecordChange } from "../../platform/records";
import type { HexId } from "../../values/account-id";
import { amountOf, assetsOf, negated, totalOf, type Asset, type NoteFlow } from "../../values/assets";
import { idsOf } from "../../values/lists";
import type { TransactionStatus } from "../../values/statuses";
import type { Backend } from "../runtime/backend";
import type { Job } from "../wallet/jobs";

/** What a transaction was for: `"batch"` both consumes and sends, and `"call"` does neither. */
export type ActivityKind = "mint" | "send" | "consume" | "swap" | "batch" | "call";

/** What one transaction did for its account, as it is stored. */
export interface ActivityRecord {
  /** The transaction's id. */
  transactionId: string;
  /** What it did. A `"batch"` both consumed and sent, and a `"swap"` made an offer or took one. */
  kind: ActivityKind;
  assetsIn: Asset[];
  assetsOut: Asset[];
  /** In hex, the senders of what it consumed and the recipients of its standard payments. */
  counterparties: HexId[];
  /** The notes that it consumed, and then those that it made. */
  noteIds: string[];
  /** What it paid the chain, or null where that is not known. */
  fee: bigint | null;
  /** When it was made, in milliseconds. */
  time: number;
}

/** Both by `activityKey`. The first is an index of the SDK's rows, and is made again from them. The second is all that is known of a wallet's transactions. */
export const indexedActivity = /* @__PURE__ */ collection<ActivityRecord>("activity", "backup");
export const walletActivity = /* @__PURE__ */ collection<
  ActivityRecord & { status: TransactionStatus; block: number | null }
>("wallet-activity", (own, restored, { isSameChain }) =>
  !isSameChain || restored?.status === "committed" ? restored : (own ?? restored),
);

/** By transaction id, on a chain that has fees. The SDK's record leaves them out. */
export const paidFees = /* @__PURE__ */ collection<bigint>("fee", "both");

/** It sorts by block first, since the clock can be set back. */
export function activityKey(
  accountId: HexId,
  block: number,
  nonce: bigint,
  { time, transactionId }: Pick<ActivityRecord, "time" | "transactionId">,
): string {
  const digits = [block, nonce, time].map((number) => String(number).padStart(14, "0"));
  return `${accountId}/${digits.join(".")}/${transactionId}`;
}

/** A faucet makes what it sends and destroys what it consumes, so for it each amount stands on both sides. */
export function describeActivity(
  accountId: HexId,
  inputs: NoteFlow[],
  outputs: NoteFlow[],
  price: Asset[] = [],
): Omit<ActivityRecord, "transactionId" | "fee" | "time"> {
  const [assetsIn, assetsOut] = [assetsOf(inputs), assetsOf(outputs)];
  const issued = (assets: Asset[]): Asset[] => assets.filter(({ assetId }) => assetId === accountId);
  const notes = [...inputs, ...outputs];
  let kind: ActivityKind =
    inputs.length > 0 ? (outputs.length > 0 ? "batch" : "consume") : outputs.length > 0 ? "send" : "call";
  if (notes.some(({ isSwap }) => isSwap)) kind = "swap";
  if (issued(assetsOut).length > 0) kind = "mint";
  // The rest of an order that is filled in part never was the account's.
  const taken = assetsOf(inputs.filter(({ isSwap }) => isSwap));
  const rest = assetsOf(outputs.filter(({ isSwap }) => isSwap)).filter(
    ({ assetId, amount }) => amount <= amountOf(taken, assetId),
  );
  return {
    kind,
    assetsIn: totalOf([...assetsIn, ...issued(assetsOut), ...negated(rest)]),
    assetsOut: totalOf([...assetsOut, ...issued(assetsIn), ...price, ...negated(rest)]),
    counterparties: [...new Set(notes.flatMap(({ party }) => party ?? []))],
    noteIds: idsOf(notes),
  };
}

export function jobActivity(
  { chain }: Backend,
  job: Job,
  status: TransactionStatus,
  block: number | null = null,
): RecordChange {
  const { id, accountId, inputs, outputs, price, askedAt, createdAt: time, transactionId = id } = job;
  const record = {
    ...describeActivity(accountId, inputs, outputs, price),
    transactionId,
    fee: chain.facts.fee.least === 0n ? 0n : null,
    time,
  };
  return walletActivity.change(activityKey(accountId, askedAt, 0n, { time, transactionId: id }), {
    ...record,
    status,
    block,
  });
}
