import type { AccountId, AccountRef, NoteId } from "../../driver";
import { formats } from "../../drivers";
import type { HexId } from "../../values/account-id";
import { assetIdsOf } from "../../values/assets";
import { ignore } from "../../values/async";
import { badField, show } from "../../values/errors";
import { AssetCache, type AssetBalance, type AssetMap } from "../accounts/assets";
import { isVoid, standingOf } from "../journal/standing";
import { heldAccounts, NoteCache } from "../notes/read";
import { act, requireOptions } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import type { Miden } from "../runtime/miden";
import { withUnits } from "./book";
import { OrderWatch } from "./follow";
import { isUnfinished, newRecord, orderRecords, Tips } from "./records";

/** `"pending"`: its first note is not on chain yet. */
export type OrderStatus = "pending" | "open" | "filled" | "cancelled";

/** How one of the store's own orders stands. */
export interface OwnOrder {
  /** The order's id, in decimal digits. */
  id: string;
  /** Where the order stands. */
  status: OrderStatus;
  /** In hex. */
  maker: string;
  /** Its newest note. */
  noteId: string;
  /** What it offered at first. */
  offered: AssetBalance;
  /** What it asked for at first. */
  requested: AssetBalance;
  /** How much of the offer is left. It is 0 once the order is filled or cancelled. */
  offeredLeft: bigint;
  /** How much it still asks for. */
  requestedLeft: bigint;
  /** Who paid how much, oldest first. */
  fills: { taker: string; amount: bigint }[];
}

/** An order, with the methods of the SDK's `PswapLineageRecord` too. */
export interface PswapLineage extends OwnOrder {
  orderId(): string;
  creatorAccountId(): AccountId;
  currentTipNoteId(): NoteId;
  currentDepth(): number;
  remainingOffered(): bigint;
  remainingRequested(): bigint;
  /** 0 while it is pending or open, 1 once it is filled, and 2 once it is cancelled. */
  state(): number;
}

export function toLineage(order: OwnOrder, metadata: AssetMap): PswapLineage {
  return {
    ...withUnits(order, metadata),
    orderId: () => order.id,
    creatorAccountId: () => formats().toObject("accountId", order.maker as HexId),
    currentTipNoteId: () => formats().toObject("noteId", order.noteId),
    currentDepth: () => order.fills.length + Number(order.status === "cancelled"),
    remainingOffered: () => order.offeredLeft,
    remainingRequested: () => order.requestedLeft,
    state: () => ({ pending: 0, open: 0, filled: 1, cancelled: 2 })[order.status],
  };
}

export function parseOrderId(value: unknown): string {
  const isDigits = typeof value === "bigint" || (typeof value === "string" && /^\d{1,20}$/.test(value));
  if (!isDigits) throw badField("orderId", `${show(value)} is not an order's id, which is decimal digits.`);
  return String(BigInt(value));
}

/** Records the orders of the store's accounts that came another way: from a custom request, or from another device. */
async function adopt(backend: Backend): Promise<void> {
  const { store } = backend;
  const [known, held] = [await orderRecords.ids(store), heldAccounts(backend)];
  for (const { id, order, sender } of await backend.part(NoteCache).read()) {
    if (!order || known.includes(order.orderId) || sender !== order.maker || !held.has(sender)) continue;
    const note = await backend.ledger.wholeNote(id);
    const start = note && formats().orders().offerIn(note.bytes);
    if (!start) continue;
    const record = await newRecord(backend, start);
    await orderRecords.update(store, order.orderId, (now) => now ?? record);
    await backend.part(OrderWatch).follow().catch(ignore);
  }
}

/** Newest first. Those whose transaction did not happen are left out. */
export async function readOwnOrders(backend: Backend): Promise<OwnOrder[]> {
  formats().orders();
  await adopt(backend);
  const records = [...(await orderRecords.all(backend.store))].sort(
    ([, a], [, b]) => b.order[0] - a.order[0] || b.order[1] - a.order[1],
  );
  const orders: OwnOrder[] = [];
  for (const [id, record] of records) {
    const { offer, block, fills, transactionId, isCancelled } = record;
    const standing = block === null && transactionId ? await standingOf(backend, transactionId) : "committed";
    if (isVoid(standing)) continue;
    const note = backend.part(Tips).of(record);
    const isOver = !isUnfinished(record);
    orders.push({
      id,
      status: isCancelled ? "cancelled" : isOver ? "filled" : standing === "committed" ? "open" : "pending",
      maker: offer.maker,
      noteId: note.id,
      offered: offer.offered,
      requested: offer.requested,
      offeredLeft: isOver ? 0n : note.assets[0]!.amount,
      requestedLeft: isOver ? 0n : note.price![0]!.amount,
      fills: fills.map(({ taker, amount }) => ({ taker, amount })),
    });
  }
  await backend
    .part(AssetCache)
    .ensure(records.flatMap(([, { offer }]) => assetIdsOf([offer.offered, offer.requested])));
  return orders;
}

/** The partial swaps that the store's accounts have made, or that one of them has, newest first. */
export function getPswapLineages(
  miden: Miden,
  options: { accountId?: AccountRef } = {},
): Promise<PswapLineage[]> {
  return act(miden, async (backend) => {
    requireOptions(options);
    const maker = options.accountId === undefined ? null : backend.accountId(options.accountId, "accountId");
    const orders = (await readOwnOrders(backend)).filter((order) => !maker || order.maker === maker);
    const metadata = await backend.part(AssetCache).ensure([]);
    return orders.map((order) => toLineage(order, metadata));
  });
}
