import { getPaymentRequests, type OwnPaymentRequest } from "../../core/requests/create";
import { parseAccountId } from "../../core/runtime/ids";
import type { AccountRef } from "../../driver";
import { useRead, type QueryState } from "../query";

export interface UsePaymentRequestsResult extends QueryState {
  /** The requests, newest first. Give each `uri` to `usePaymentRequest` to learn how it stands. */
  requests: OwnPaymentRequest[];
}

const NONE: OwnPaymentRequest[] = [];

/**
 * Lists the payment requests that this store has made for an account.
 *
 * They are shared by tabs and are in backups, so a shop needs no list of orders of its own. See
 * `docs/guides/shop.md`.
 *
 * @category Payments
 * @example
 * ```tsx
 * export function Bills({ accountId }: { accountId: string | null }) {
 *   const { requests } = usePaymentRequests({ accountId });
 *   return <p>Bills so far: {requests.length}</p>;
 * }
 * ```
 */
export function usePaymentRequests({
  accountId,
}: {
  /** The account to be paid. Without one, the hook stays idle. */
  accountId: AccountRef | null | undefined;
}): UsePaymentRequestsResult {
  const { data = NONE, ...state } = useRead((prefix) => {
    if (!accountId) return null;
    const id = parseAccountId(accountId, "accountId", prefix);
    return {
      key: ["payment-requests", id],
      topics: ["requests"],
      read: ({ miden }) => getPaymentRequests(miden, { accountId: id }),
    };
  });
  return { requests: data, ...state };
}
