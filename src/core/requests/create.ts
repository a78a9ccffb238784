import type { AccountRef } from "../../driver";
import { collection } from "../../platform/records";
import type { HexId } from "../../values/account-id";
import { parseAmount, type Amount } from "../../values/amounts";
import { encodeText } from "../../values/bytes";
import { badField, inShort, show } from "../../values/errors";
import { steadyNow } from "../../values/time";
import { newReference } from "../notes/references";
import { parseRecipient } from "../payments/send";
import { act, requireOptions } from "../runtime/action";
import { tagOf } from "../runtime/ids";
import type { Miden } from "../runtime/miden";
import { MAX_LABEL_BYTES, MAX_TIME, UNPRINTABLE, writeUri } from "./uri";

/** What a payment request asks for. */
export interface CreatePaymentRequestOptions {
  /** The account to be paid. */
  to: AccountRef;
  /** The token, by its faucet's id. */
  assetId: AccountRef;
  /** How much, in base units. */
  amount: Amount;
  /** What it is for, in at most 64 bytes of UTF-8. The payer sees it, and the chain does not. */
  label?: string;
  /**
   * From when `pay` refuses it, as a date or in milliseconds. The chain does not enforce it.
   * @defaultValue Never
   */
  expiresAt?: number | Date;
}

/** A payment request that this store has made. */
export interface OwnPaymentRequest {
  /** The request, for a link or a QR code. */
  uri: string;
  /** What tells its payments from all others. */
  reference: string;
  /** When it was made, in milliseconds. */
  createdAt: number;
}

/** By reference. */
export const requestRecords = /* @__PURE__ */ collection<OwnPaymentRequest & { to: HexId }>(
  "payment-request",
  "chain",
);

/** September 2001. Anything less is a number of seconds, a duration or a block. */
const MIN_TIME = 10 ** 12;

function parseLabel(label: unknown): string | null {
  if (typeof (label ?? "") !== "string") throw badField("label", `${show(label)} is not text.`);
  const text = ((label ?? "") as string).trim();
  if (text.search(UNPRINTABLE) >= 0)
    throw inShort("A label is one line of plain text.", badField("label", "it has a control character."));
  if (encodeText(text).length <= MAX_LABEL_BYTES) return text || null;
  throw inShort(
    "The label is too long.",
    badField("label", `it is longer than the limit of ${MAX_LABEL_BYTES} bytes of UTF-8.`),
  );
}

function parseExpiry(value: unknown): number | null {
  if (value === undefined || value === null) return null;
  const time = value instanceof Date ? value.getTime() : value;
  if (typeof time === "number" && time >= MIN_TIME && time <= MAX_TIME) return Math.floor(time);
  throw badField(
    "expiresAt",
    `${show(time)} is not a date, or a time in milliseconds as Date.now() gives it.`,
  );
}

/** Makes a request with a new reference, and keeps it. It needs no transaction. */
export function createPaymentRequest(
  miden: Miden,
  options: CreatePaymentRequestOptions,
): Promise<OwnPaymentRequest> {
  return act(miden, async (backend) => {
    requireOptions(options);
    const [to, reference] = [parseRecipient(backend, options.to, "to"), newReference()];
    const uri = await writeUri(backend, {
      to,
      tag: tagOf(to, options.to),
      assetId: backend.faucetId(options.assetId, "assetId"),
      amount: parseAmount(options.amount, "amount"),
      reference,
      label: parseLabel(options.label),
      expiresAt: parseExpiry(options.expiresAt),
    });
    const made = { uri, reference, createdAt: steadyNow() };
    await backend.lock("store", () => requestRecords.save(backend.store, reference, { ...made, to }));
    await backend.changes.publish("requests");
    return made;
  });
}

/** The requests that this store has made for an account, newest first. */
export function getPaymentRequests(
  miden: Miden,
  options: { accountId: AccountRef },
): Promise<OwnPaymentRequest[]> {
  return act(miden, async (backend) => {
    requireOptions(options);
    const accountId = backend.accountId(options.accountId, "accountId");
    return [...(await requestRecords.all(backend.store)).values()]
      .flatMap(({ to, ...request }) => (to === accountId ? request : []))
      .sort((a, b) => b.createdAt - a.createdAt);
  });
}
