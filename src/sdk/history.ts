import type { TransactionFilter, TransactionRecord } from "@miden-sdk/miden-sdk";
import type { HexId } from "../values/account-id";
import type { TransactionStatus } from "../values/statuses";
import { inspectFilter, type FilterDescription } from "./internals/ownership";
import { sdk } from "./load";
import { hexOf } from "./objects";
import type { Store } from "./store";

export interface HistoryEntry {
  id: string;
  accountId: HexId;
  status: TransactionStatus;

  /** The block that it was executed at. */
  block: number;
  /** Past every block, unless it has committed. */
  committedIn: number;
  createdAt: number;
  record: TransactionRecord;
}

function describe(record: TransactionRecord): HistoryEntry {
  const status = record.transactionStatus();
  return {
    id: record.id().toHex(),
    accountId: hexOf(record.accountId()),
    status: status.isCommitted() ? "committed" : status.isDiscarded() ? "discarded" : "pending",
    block: record.blockNum(),
    committedIn: status.getBlockNum() ?? 2 ** 32,
    createdAt: Number(record.creationTimestamp()),
    record,
  };
}

/**
 * Every transaction, with the entry in `known` wherever its status is still the same. A `TransactionId` cannot be
 * made from text, so the SDK cannot be asked for single records.
 */
export async function loadHistory(
  { connection }: Store,
  known: Map<string, HistoryEntry>,
): Promise<HistoryEntry[]> {
  const records = await connection.withStore((client) =>
    client.getTransactions(sdk().TransactionFilter.all()),
  );
  return records.map(describe).map((entry) => {
    const earlier = known.get(entry.id);
    if (earlier?.status !== entry.status) return entry;
    entry.record.free();
    return earlier;
  });
}

/** A caller's filter as plain data. The filter stays usable. */
export function describeFilter(filter: TransactionFilter): FilterDescription {
  return inspectFilter(filter);
}
