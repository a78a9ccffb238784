import { useMemo } from "react";
import { filterHistory, parseHistoryFilter, TransactionCache } from "../../core/history/transactions";
import type { HistoryEntry, TransactionFilter, TransactionId, TransactionRecord } from "../../driver";
import type { TransactionStatus } from "../../values/statuses";
import { parseDigest } from "../../values/words";
import { useRead, type QueryState } from "../query";

/** With none of `id`, `ids` and `filter`, every transaction is listed. */
export interface TransactionHistoryOptions {
  /** Only this transaction. */
  id?: string | TransactionId;
  /** Only these transactions. */
  ids?: (string | TransactionId)[];
  /** The SDK's `TransactionFilter`, or a function that makes one. It wins over `id` and `ids`. */
  filter?: TransactionFilter | (() => TransactionFilter);
  /**
   * Whether the list follows syncs.
   * @defaultValue `true`
   */
  refreshOnSync?: boolean;
}

/** A record stays the same object until its status changes. */
export interface TransactionHistoryResult extends QueryState {
  /** The SDK's records, oldest first. A record stays the same object until its status changes. */
  records: TransactionRecord[];
  /** The one record, when a single id was asked for. */
  record: TransactionRecord | null;
  /** Where that transaction stands on chain. */
  status: TransactionStatus | null;
}

/** Another name for `TransactionHistoryResult`. */
export type UseTransactionHistoryResult = TransactionHistoryResult;

/**
 * Lists the store's transactions as the SDK's records, or follows the status of one.
 *
 * With none of `id`, `ids` and `filter`, every transaction is listed. {@link useActivity} gives a history as
 * plain data.
 *
 * @category Transactions
 * @example
 * ```tsx
 * export function Receipt({ transactionId }: { transactionId: string }) {
 *   const { status } = useTransactionHistory({ id: transactionId });
 *   return <p>This payment is {status}</p>;
 * }
 * ```
 */
export function useTransactionHistory({
  id,
  ids,
  filter: given,
  refreshOnSync = true,
}: TransactionHistoryOptions = {}): TransactionHistoryResult {
  const { data, ...state } = useRead((_prefix, isReady) => {
    const filter = !isReady ? undefined : typeof given === "function" ? given() : given;
    const wanted = id
      ? [parseDigest(id, "id")]
      : ids?.map((each, index) => parseDigest(each, `ids[${index}]`));
    const description = parseHistoryFilter(filter, wanted);
    const isUnread = description.kind === "unread";
    return {
      key: refreshOnSync && !isUnread ? ["transactions"] : ["transactions", JSON.stringify(description)],
      topics: refreshOnSync ? ["transactions"] : [],
      async read(backend) {
        if (isUnread) await backend.ledger.learnFilter(filter!);
        return backend.part(TransactionCache).read();
      },
      select(all: HistoryEntry[]) {
        const entries = filterHistory(all, description);
        return {
          entries,
          single: wanted?.length === 1 ? entries.find((entry) => entry.id === wanted[0]) : undefined,
        };
      },
    };
  });
  const records = useMemo(() => data?.entries.map(({ record }) => record) ?? [], [data]);
  return { records, record: data?.single?.record ?? null, status: data?.single?.status ?? null, ...state };
}
