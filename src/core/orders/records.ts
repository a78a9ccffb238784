import type { Offer, WholeNote } from "../../driver";
import { formats } from "../../drivers";
import { collection } from "../../platform/records";
import type { HexId } from "../../values/account-id";
import { stringifyJson } from "../../values/json";
import { steadyNow } from "../../values/time";
import type { WordValue } from "../../values/words";
import type { Backend } from "../runtime/backend";

/**
 * What is kept of an account's own partial swaps. The SDK's own record of them is not used: it stays after a discard,
 * lacks an order that a wallet has made, and takes anybody's note for a fill.
 */

export interface OrderRecord {
  offer: Offer;
  serialNumber: WordValue;
  /** Null for an order that this store has only found. */
  transactionId: string | null;
  /** The store's height, and the time, when it was recorded. */
  order: [block: number, time: number];
  /** The block of its first note. Null until the chain has shown that. */
  block: number | null;
  fills: { taker: HexId; amount: bigint; block: number }[];
  isCancelled: boolean;
}

/** By order id. An order that a backup lacks is followed again from its start, which brings its payments back. */
export const orderRecords = /* @__PURE__ */ collection<OrderRecord>(
  "order",
  (own, restored, { isSameChain }) =>
    restored ?? (own && isSameChain ? { ...own, fills: [], isCancelled: false } : undefined),
);

export async function newRecord(
  { ledger }: Backend,
  { offer, serialNumber }: Pick<OrderRecord, "offer" | "serialNumber">,
): Promise<OrderRecord> {
  const order: OrderRecord["order"] = [await ledger.height(), steadyNow()];
  return { offer, serialNumber, transactionId: null, order, block: null, fills: [], isCancelled: false };
}

export function firstNoteOf({ offer, serialNumber }: OrderRecord): WholeNote {
  return formats().describeNote(formats().orders().noteOf(offer, serialNumber));
}

/** Works each order's newest note out from its fills, once. */
export class Tips {
  private readonly known = new Map<string, { fills: string; tip: WholeNote }>();

  of(record: OrderRecord): WholeNote {
    const [key, mark] = [record.serialNumber.join(), stringifyJson(record.fills)];
    const known = this.known.get(key);
    if (known?.fills === mark) return known.tip;
    let tip = firstNoteOf(record);
    for (const { taker, amount } of record.fills)
      tip = formats().orders().fill(tip.bytes, taker, amount).remainder ?? tip;
    this.known.set(key, { fills: mark, tip });
    return tip;
  }
}

export function isUnfinished({ offer, fills, isCancelled }: OrderRecord): boolean {
  return !isCancelled && fills.reduce((sum, { amount }) => sum + amount, 0n) < offer.requested.amount;
}
