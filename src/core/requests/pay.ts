import type { AccountRef } from "../../driver";
import { concatBytes, toHex } from "../../values/bytes";
import { badField, inShort } from "../../values/errors";
import type { TransactionStatus } from "../../values/statuses";
import { readPayments, type Payment } from "../history/payments";
import { attemptUnder } from "../journal/attempts";
import { statusOf } from "../journal/standing";
import { heldAccounts } from "../notes/read";
import { serialNumberFor } from "../notes/references";
import { parseHeight, parseRecipient } from "../payments/send";
import type { TransactionResult } from "../pipeline/plan";
import { act } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import type { Miden } from "../runtime/miden";
import { payOnce, type OnceOptions } from "./once";
import { describeRequest, expired, hasExpired, readUri, splitUri, type PaymentRequest } from "./uri";

/** Who pays a request. */
export interface PayOptions extends OnceOptions {
  /** The account that pays. */
  from: AccountRef;
  /**
   * The block from which the payer can take the payment back, unless its payee has consumed it.
   * @defaultValue Never
   */
  recallHeight?: number;
}

/** How a request stands for its payer. */
export interface Payable {
  /** What it asks for. */
  request: PaymentRequest;
  /** Whether this store has paid it, or has submitted a payment that may still commit, and has not recalled that. */
  isPaid: boolean;
  /** That payment, also once it is recalled. Otherwise null. */
  payment: Payment | null;
  /** Where the transaction of this store's last attempt stands on chain, or null. */
  status: TransactionStatus | null;
}

/** A copy of a request with another label or expiry is the same request. */
function keyOf(uri: unknown): string {
  const [, to, , asset, amount, reference] = splitUri(uri);
  return `pay/${toHex(concatBytes(to!, asset!, amount!, reference!))}`;
}

async function readOwnPayment(backend: Backend, uri: string): Promise<Omit<Payable, "request">> {
  const attempt = await attemptUnder(backend, keyOf(uri));
  if (!attempt) return { isPaid: false, payment: null, status: null };
  const { accountId, outputNoteIds, transactionId } = attempt.intent;
  const payments = heldAccounts(backend).has(accountId) ? await readPayments(backend, accountId) : [];
  const payment = payments.find(({ noteId }) => outputNoteIds.includes(noteId)) ?? null;
  return {
    isPaid: attempt.fate !== "discarded" && payment?.status !== "recalled",
    payment,
    status: await statusOf(backend, transactionId),
  };
}

/** What a request asks for, and whether this store has paid it. It needs no account. */
export function getPayable(miden: Miden, uri: string): Promise<Payable> {
  return act(miden, async (backend) => ({
    request: await describeRequest(backend, await readUri(backend, uri)),
    ...(await readOwnPayment(backend, uri)),
  }));
}

/** Pays a request, at most once. A second call, from any tab or account of this store, gives the first one's outcome. */
export function pay(miden: Miden, uri: string, options: PayOptions): Promise<TransactionResult> {
  return payOnce(miden, options, {
    action: "pay",
    fields: { payer: "from", amount: "uri" },
    key: () => keyOf(uri),
    async prepare(backend) {
      const terms = await readUri(backend, uri);
      const { assetId, amount } = terms;
      const note = {
        from: backend.accountId(options.from, "from"),
        to: parseRecipient(backend, terms.to, "uri"),
        askedTag: terms.tag,
        assets: [{ assetId: backend.faucetId(assetId, "uri"), amount }],
        noteType: "private" as const,
        recallHeight: parseHeight(options.recallHeight, "recallHeight"),
        serialNumber: serialNumberFor(terms.reference),
      };
      if ((await readOwnPayment(backend, uri)).payment?.status === "recalled")
        throw inShort(
          "You took your payment for this back. Ask for a new request.",
          badField(
            "uri",
            "it was paid once, and that payment was recalled. Ask for a new request.",
            "ALREADY_PAID",
          ),
        );
      function check(): void {
        if (hasExpired(terms)) throw expired();
      }
      return { note, check };
    },
  });
}
