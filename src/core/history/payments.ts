import type { AccountRef } from "../../driver";
import type { HexId } from "../../values/account-id";
import { parseChoice } from "../../values/arguments";
import { assetIdsOf, assetsOf, isSameAssets } from "../../values/assets";
import { AssetCache, refreshMetadata, type AssetBalance, type AssetMap } from "../accounts/assets";
import { AccountCache } from "../accounts/read";
import { parseReference, referenceIn } from "../notes/references";
import { act, requireOptions } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import { parseAccountId } from "../runtime/ids";
import type { Miden } from "../runtime/miden";
import { walletAccountOf } from "../wallet/account";
import { parseLimit } from "./activity";
import { PaymentBook, type BookEntry } from "./payment-book";

/**
 * A payment that came in is `"incoming"` until this account has consumed it in a committed transaction, and then
 * `"settled"`. One that went out is `"sent"`. Either is `"recalled"` once its payer has taken it back.
 */
export type PaymentStatus = "incoming" | "sent" | "settled" | "recalled";

/** One standard payment to or from an account. */
export interface Payment {
  /** The note that carries it. */
  noteId: string;
  /** Which way it went. A payment to the account itself is `"in"`. */
  direction: "in" | "out";
  /** In hex, who paid or was paid. Null if its note was spent elsewhere before the store had read its sender. */
  counterparty: string | null;
  /** What it carries. */
  assets: AssetBalance[];
  /** The reference of the request that it answers, or null. */
  reference: string | null;
  /** The numbers that its payer attached, or null. */
  attachment: bigint[] | null;
  /** Where it stands. Only a `"settled"` one is the account's money. */
  status: PaymentStatus;
  /** The block that has it. Null until it has committed, and if it was spent elsewhere before the store had read that. */
  block: number | null;
  /** When it was sent, or when this store first saw it, in milliseconds. */
  time: number;
  /** The block from which its payer can take it back, or null. */
  recallHeight: number | null;
  /** Whether this account paid it and can take it back now, by consuming it. */
  canRecall: boolean;
  /** Whether its payee has paid it back. For its payer, that counts once the refund has settled. */
  isRefunded: boolean;
  /** If it is a refund, the note of the payment that it pays back. Otherwise null. */
  refundOf: string | null;
}

/** A payment is listed if it passes every filter that is given. */
export interface PaymentsFilter {
  /** Only payments with this reference. */
  reference?: string;
  /** Only payments in, or only payments out. */
  direction?: "in" | "out";
  /** Only payments with this status. */
  status?: PaymentStatus;
  /** Only payments that carry this token. */
  assetId?: AccountRef;
  /** Only payments to or from this account. */
  counterparty?: AccountRef;
}

/** Whose payments, which, and how many. */
export interface PaymentsOptions extends PaymentsFilter {
  /** An account of this store. */
  accountId: AccountRef;
  /**
   * How many payments to give.
   * @defaultValue `20`
   */
  limit?: number;
}

/** The newest payments of an account. */
export interface PaymentsPage {
  payments: Payment[];
  hasMore: boolean;
}

function statusOf({ direction, takenBy }: BookEntry): PaymentStatus {
  if (takenBy === "payer") return "recalled";
  return direction === "out" ? "sent" : takenBy ? "settled" : "incoming";
}

/** By the note of each refund, that of its payment. Anyone can copy a serial number, so all else must fit too. */
function refundsAmong(entries: BookEntry[]): Map<string, string> {
  const routeOf = (direction: string, { counterparty }: BookEntry): string => `${direction}/${counterparty}`;
  const routes = new Set(entries.map((entry) => routeOf(entry.direction, entry)));
  const bySerial = new Map<string, BookEntry>();
  for (const entry of entries) {
    const back = routeOf(entry.direction === "in" ? "out" : "in", entry);
    if (routes.has(back)) bySerial.set(`${back}/${entry.refundSerial()}`, entry);
  }
  return new Map(
    entries.flatMap((entry) => {
      const paid = bySerial.get(`${routeOf(entry.direction, entry)}/${entry.serialNumber.join()}`);
      return paid && isSameAssets(paid.assets, entry.assets) ? [[entry.noteId, paid.noteId]] : [];
    }),
  );
}

/** All of an account's payments, newest first. */
export async function readPayments(
  backend: Backend,
  accountId: HexId,
  field: string = "accountId",
): Promise<Payment[]> {
  if (accountId !== walletAccountOf(backend)) await backend.part(AccountCache).require(accountId, field);
  const entries = await backend.part(PaymentBook).read(accountId);
  const refunds = refundsAmong(entries);
  const refunded = new Set(
    entries.flatMap(
      (entry) => (["sent", "settled"].includes(statusOf(entry)) && refunds.get(entry.noteId)) || [],
    ),
  );
  const metadata = await backend.part(AssetCache).ensure(assetIdsOf(assetsOf(entries)));
  return entries.map((entry) => {
    const { noteId, direction, counterparty, attachment, block, time } = entry;
    return {
      noteId,
      direction,
      counterparty,
      assets: refreshMetadata(entry.assets, metadata),
      reference: referenceIn(entry.serialNumber),
      attachment,
      status: statusOf(entry),
      block,
      time,
      recallHeight: entry.recallHeight || null,
      canRecall: direction === "out" && !!entry.note?.consumers.includes(accountId),
      isRefunded: refunded.has(noteId),
      refundOf: refunds.get(noteId) ?? null,
    };
  });
}

/** Checks a filter, and gives its test. */
export function parsePaymentsFilter(filter: PaymentsFilter, prefix: string): (payment: Payment) => boolean {
  const given = <T>(
    name: keyof PaymentsFilter,
    parse: (value: unknown, field: string) => T,
  ): T | undefined => (filter[name] === undefined ? undefined : parse(filter[name], name));
  const parseId = (value: unknown, field: string): HexId => parseAccountId(value, field, prefix);
  const assetId = given("assetId", parseId);
  const wanted = Object.entries({
    reference: given("reference", parseReference),
    direction: given("direction", (value, field) => parseChoice(value, field, ["in", "out"])),
    status: given("status", (value, field) =>
      parseChoice(value, field, ["incoming", "sent", "settled", "recalled"]),
    ),
    counterparty: given("counterparty", parseId),
  });
  return (payment) =>
    wanted.every(([name, value]) => value === undefined || payment[name as keyof Payment] === value) &&
    (!assetId || payment.assets.some((asset) => asset.assetId === assetId));
}

export function describePayments(payments: Payment[], metadata: AssetMap): Payment[] {
  return payments.map((payment) => ({ ...payment, assets: refreshMetadata(payment.assets, metadata) }));
}

export async function selectPayments(backend: Backend, options: PaymentsOptions): Promise<Payment[]> {
  requireOptions(options);
  const passes = parsePaymentsFilter(options, backend.prefix);
  return (await readPayments(backend, backend.accountId(options.accountId, "accountId"))).filter(passes);
}

/** One row for each standard payment to or from an account, newest first. */
export function getPayments(miden: Miden, options: PaymentsOptions): Promise<PaymentsPage> {
  return act(miden, async (backend) => {
    const limit = parseLimit(options?.limit);
    const payments = await selectPayments(backend, options);
    return { payments: payments.slice(0, limit), hasMore: payments.length > limit };
  });
}
