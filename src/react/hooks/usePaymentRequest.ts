import { useMemo } from "react";
import { describePayments, type Payment } from "../../core/history/payments";
import { stateOfRequest, type PaymentRequestState } from "../../core/requests/status";
import { describeRequest, readUri, type PaymentRequest } from "../../core/requests/uri";
import { paymentsRead, useLiveRequest, useUriKey } from "../payment-reads";
import { useRead, type QueryState } from "../query";
import { useAssetMap } from "../reads";

/** Until it has loaded, the request is `"unpaid"`. */
export interface UsePaymentRequestResult extends PaymentRequestState, QueryState {
  /** What it asks for. Null until it has been read. */
  request: PaymentRequest | null;
}

const UNPAID: PaymentRequestState = { status: "unpaid", received: 0n, payments: [] };

/**
 * Tells a payee whether a payment request is paid.
 *
 * Only what the payee has consumed counts, so mount `useAutoConsume` beside it. The store must hold the
 * payee. See `docs/guides/shop.md`.
 *
 * @param uri - The request. Without one, the hook stays idle.
 * @category Payments
 * @example
 * ```tsx
 * export function Order({ uri }: { uri: string }) {
 *   const { request, status } = usePaymentRequest(uri);
 *   return (
 *     <p>
 *       {request?.label}: {status}
 *     </p>
 *   );
 * }
 * ```
 */
export function usePaymentRequest(uri: string | null | undefined): UsePaymentRequestResult {
  const keyOf = useUriKey(uri);
  const { data: asked, ...reading } = useRead(() => {
    const key = keyOf();
    if (!key) return null;
    return {
      key: ["payment-request", key],
      topics: [],
      read: async (backend) => describeRequest(backend, await readUri(backend, uri)),
    };
  });
  const { data: state = UNPAID, ...matching } = useRead(() =>
    asked ? { ...paymentsRead(asked.to), select: (all: Payment[]) => stateOfRequest(asked, all) } : null,
  );
  const metadata = useAssetMap();
  return {
    ...state,
    payments: useMemo(() => describePayments(state.payments, metadata), [state.payments, metadata]),
    request: useLiveRequest(asked),
    ...(asked ? matching : reading),
  };
}
