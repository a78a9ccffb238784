import { useCallback, useMemo, useState } from "react";
import { parseLimit } from "../../core/history/activity";
import {
  describePayments,
  parsePaymentsFilter,
  type Payment,
  type PaymentsFilter,
} from "../../core/history/payments";
import { paymentsToCsv } from "../../core/history/payments-csv";
import type { TransactionResult } from "../../core/pipeline/plan";
import { refund, type RefundOptions } from "../../core/requests/refund";
import { parseAccountId, tryAccountId } from "../../core/runtime/ids";
import type { AccountRef } from "../../driver";
import { useRuntime } from "../context";
import { paymentsRead } from "../payment-reads";
import { useRead, type QueryState } from "../query";
import { useAssetMap } from "../reads";

/** Whose payments, and which. */
export interface UsePaymentsOptions extends Omit<PaymentsFilter, "reference"> {
  /** An account of this store. Without one, the hook stays idle. */
  accountId: AccountRef | null | undefined;
  /** Only payments with this reference. With null the hook stays idle. */
  reference?: string | null;
  /**
   * The size of a page.
   * @defaultValue `20`
   */
  limit?: number;
}

/** The pages of an account's payments that have been loaded. */
export interface UsePaymentsResult extends QueryState {
  /** One row for each payment in or out, newest first. */
  payments: Payment[];
  /** Whether there are older rows. */
  hasMore: boolean;
  /** Adds a page. */
  loadMore: () => void;
  /** Pays a settled payment back to its payer, in full. A second call pays nothing, and gives the first one's outcome. */
  refund: (
    noteId: string,
    options?: Omit<RefundOptions, "accountId" | "noteId">,
  ) => Promise<TransactionResult>;
  /** Every row that passes the filters, on any page, as CSV in which no cell can be a formula. */
  toCsv: () => string;
}

const NONE: Payment[] = [];

/**
 * Lists an account's payments one by one, with their references, and refunds or exports them.
 *
 * `useActivity` has one entry for each transaction instead, however many payments that consumed. See
 * `docs/guides/shop.md`.
 *
 * @category Payments
 * @example
 * ```tsx
 * export function Takings({ accountId }: { accountId: string | null }) {
 *   const { payments, refund } = usePayments({ accountId, direction: "in" });
 *   return payments.map(({ noteId, status, isRefunded }) => (
 *     <button
 *       key={noteId}
 *       disabled={status !== "settled" || isRefunded}
 *       onClick={() => refund(noteId)}
 *     >
 *       Refund ({isRefunded ? "done" : status})
 *     </button>
 *   ));
 * }
 * ```
 */
export function usePayments(options: UsePaymentsOptions): UsePaymentsResult {
  const { accountId, reference, direction, status, assetId, counterparty, limit } = options;
  const { miden, scope } = useRuntime();
  const list = [
    scope[1],
    ...[accountId, assetId, counterparty].map(tryAccountId),
    reference,
    direction,
    status,
    limit,
  ].join();
  const [grown, setGrown] = useState({ list, pages: 1 });
  const pages = grown.list === list ? grown.pages : 1;
  const { data: all = NONE, ...state } = useRead((prefix) => {
    if (!accountId || reference === null) return null;
    parseLimit(limit);
    const passes = parsePaymentsFilter({ ...options, reference }, prefix);
    const select = (payments: Payment[]): Payment[] => payments.filter(passes);
    return { ...paymentsRead(parseAccountId(accountId, "accountId", prefix)), select };
  });
  const shown = all.length > 0 ? pages * parseLimit(limit) : 0;
  const hasMore = all.length > shown;
  const metadata = useAssetMap();
  return {
    payments: useMemo(() => describePayments(all.slice(0, shown), metadata), [all, shown, metadata]),
    hasMore,
    loadMore: useCallback(
      () => void (hasMore && setGrown({ list, pages: pages + 1 })),
      [hasMore, list, pages],
    ),
    refund: useCallback(
      (noteId, more) => refund(miden, { ...more, accountId: accountId!, noteId }),
      [miden, accountId],
    ),
    toCsv: useCallback(() => paymentsToCsv(describePayments(all, metadata)), [all, metadata]),
    ...state,
  };
}
