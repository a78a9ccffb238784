import { useCallback, useEffect, useMemo } from "react";
import { describePayments, type Payment } from "../../core/history/payments";
import type { TransactionResult } from "../../core/pipeline/plan";
import { getPayable, pay, type PayOptions } from "../../core/requests/pay";
import { expired, type PaymentRequest } from "../../core/requests/uri";
import type { Miden } from "../../core/runtime/miden";
import { useTransactionAction, type TransactionState } from "../action";
import { PAYMENT_TOPICS, useLiveRequest, useUriKey } from "../payment-reads";
import { useRead, type QueryState } from "../query";
import { useAssetMap } from "../reads";

/** `isLoading` and `error` cover both reading the request and paying it. */
export interface UsePayResult extends TransactionState<TransactionResult>, Pick<QueryState, "refetch"> {
  /** What it asks for. Null until it has been read, and if it is damaged or for another chain. */
  request: PaymentRequest | null;
  /** Whether this store has paid it, or has submitted a payment that may still commit, and has not recalled that. */
  isPaid: boolean;
  /** That payment, also once it is recalled. Otherwise null. */
  payment: Payment | null;
  /** Pays it, and resolves once submitted. A second call pays nothing, and gives the first one's outcome. */
  pay: (options: PayOptions) => Promise<TransactionResult>;
}

/**
 * Shows a payment request, and pays it at most once, across tabs and reloads.
 *
 * A request that is for another chain, or has expired unpaid, sets `error`, and `pay` refuses it. `isPaid`
 * and `status` are right after a reload too. See `docs/guides/shop.md`.
 *
 * @param uri - The request, alone or in a whole link. Without one, the hook stays idle.
 * @category Payments
 * @example
 * ```tsx
 * export function Checkout({ uri, from }: { uri: string; from: string }) {
 *   const { request, isPaid, pay } = usePay(uri);
 *   if (!request) return null;
 *   if (isPaid) return <p>Thank you</p>;
 *   return <button onClick={() => pay({ from })}>Pay for {request.label}</button>;
 * }
 * ```
 */
export function usePay(uri: string | null | undefined): UsePayResult {
  const keyOf = useUriKey(uri);
  const { data, ...query } = useRead(() => {
    const key = keyOf();
    if (!key) return null;
    return { key: ["payable", key], topics: PAYMENT_TOPICS, read: ({ miden }) => getPayable(miden, uri!) };
  });
  const [run, state] = useTransactionAction(
    useCallback((miden: Miden, options: PayOptions) => pay(miden, uri ?? "", options), [uri]),
  );
  const { reset } = state;
  useEffect(() => reset, [uri, reset]);
  const [request, metadata] = [useLiveRequest(data?.request), useAssetMap()];
  const { isPaid = false, payment = null, status = null } = data ?? {};
  const isTooLate = !!request?.isExpired && !isPaid && !state.isLoading && !state.result;
  const refusal = useMemo(() => (isTooLate ? expired() : null), [isTooLate]);
  return {
    ...state,
    request,
    isPaid,
    payment: useMemo(() => payment && describePayments([payment], metadata)[0]!, [payment, metadata]),
    pay: run,
    status: state.isLoading ? null : (status ?? state.status),
    isLoading: state.isLoading || query.isLoading,
    error: state.error ?? query.error ?? refusal,
    refetch: query.refetch,
  };
}
