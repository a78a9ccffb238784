import {
  createPaymentRequest,
  type CreatePaymentRequestOptions,
  type OwnPaymentRequest,
} from "../../core/requests/create";
import { useAction, type ActionState } from "../action";

export interface UseCreatePaymentRequestResult extends ActionState<OwnPaymentRequest> {
  /** Makes a request with a new reference, and keeps it. It needs no transaction. */
  createPaymentRequest: (options: CreatePaymentRequestOptions) => Promise<OwnPaymentRequest>;
}

/**
 * Asks to be paid, with a URI for a link or a QR code.
 *
 * Its payments carry a reference that the chain never shows. See `docs/guides/shop.md`.
 *
 * @category Payments
 * @example
 * ```tsx
 * export function Bill({ to, assetId }: { to: string; assetId: string }) {
 *   const { createPaymentRequest, result } = useCreatePaymentRequest();
 *   if (result) return <a href={result.uri}>Pay for your coffee</a>;
 *   const ask = () =>
 *     createPaymentRequest({ to, assetId, amount: 12n, label: "Coffee" });
 *   return <button onClick={ask}>Ask for the bill</button>;
 * }
 * ```
 */
export function useCreatePaymentRequest(): UseCreatePaymentRequestResult {
  const [run, state] = useAction(createPaymentRequest);
  return { createPaymentRequest: run, ...state };
}
