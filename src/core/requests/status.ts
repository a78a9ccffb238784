import { amountOf, assetsOf, type Asset } from "../../values/assets";
import { readPayments, type Payment } from "../history/payments";
import { act } from "../runtime/action";
import type { Miden } from "../runtime/miden";
import { describeRequest, readUri, type PaymentRequest } from "./uri";

/**
 * A request is `"paid"` when the settled payments of its token that were not refunded add up to its amount, and
 * `"overpaid"` above that. Below it, it is `"underpaid"` if some have settled and too little is on its way,
 * `"incoming"` if a payment waits to be consumed, and otherwise `"unpaid"`.
 */
export type PaymentRequestStatus = "unpaid" | "incoming" | "underpaid" | "paid" | "overpaid";

/** How a request stands for its payee. */
export interface PaymentRequestState {
  /** Whether it is paid. */
  status: PaymentRequestStatus;
  /** What has settled in its token and was not refunded, in base units. */
  received: bigint;
  /** The payments that came with its reference, newest first. That includes recalled ones, and those in other tokens. */
  payments: Payment[];
}

/** `all` are the payee's payments. */
export function stateOfRequest(
  { reference, assetId, amount }: PaymentRequest,
  all: Payment[],
): PaymentRequestState {
  const payments = all.filter((payment) => payment.direction === "in" && payment.reference === reference);
  const total = (wanted: Payment["status"]): bigint =>
    amountOf(
      assetsOf(
        payments.filter(({ status, isRefunded }) => status === wanted && !isRefunded) as {
          assets: Asset[];
        }[],
      ),
      assetId,
    );
  const [received, incoming] = [total("settled"), total("incoming")];
  let status: PaymentRequestStatus = incoming > 0n ? "incoming" : "unpaid";
  if (received > 0n && received + incoming < amount) status = "underpaid";
  if (received >= amount) status = received > amount ? "overpaid" : "paid";
  return { status, received, payments };
}

/** How a request stands. The store must hold its payee, since nobody else sees its payments. */
export function getPaymentRequest(
  miden: Miden,
  uri: string,
): Promise<PaymentRequestState & { request: PaymentRequest }> {
  return act(miden, async (backend) => {
    const request = await describeRequest(backend, await readUri(backend, uri));
    return { request, ...stateOfRequest(request, await readPayments(backend, request.to, "uri")) };
  });
}
