/** What the hooks of payments and payment requests are built on. */
import { useMemo } from "react";
import { refreshMetadata } from "../core/accounts/assets";
import { readPayments, type Payment } from "../core/history/payments";
import { hasExpired, splitUri, type PaymentRequest } from "../core/requests/uri";
import type { Topic } from "../core/runtime/events";
import type { HexId } from "../values/account-id";
import { uniqueName } from "./context";
import type { Read } from "./query";
import { useAssetMap } from "./reads";
import { useRenderAt } from "./render-at";

export const PAYMENT_TOPICS: Topic[] = ["payments", "notes", "transactions", "outbox"];

/** One read serves every list and every request of an account. */
export function paymentsRead(accountId: HexId): Read<Payment[]> {
  return {
    key: ["payments", accountId],
    topics: PAYMENT_TOPICS,
    read: (backend) => readPayments(backend, accountId),
  };
}

/** A URI holds a private reference, so its query is known by a number. The function throws for a damaged one, and gives null for none. */
export function useUriKey(uri: string | null | undefined): () => string | null {
  return useMemo(() => {
    try {
      const key = uri ? splitUri(uri) && uniqueName() : null;
      return () => key;
    } catch (error) {
      return () => {
        throw error;
      };
    }
  }, [uri]);
}

/** A request that follows the clock, and what the node tells of its token. */
export function useLiveRequest(request: PaymentRequest | undefined): PaymentRequest | null {
  const metadata = useAssetMap();
  useRenderAt(request?.expiresAt ?? null);
  const isExpired = !!request && hasExpired(request);
  return useMemo(
    () => (request ? { ...request, isExpired, asset: refreshMetadata([request.asset], metadata)[0]! } : null),
    [request, isExpired, metadata],
  );
}
