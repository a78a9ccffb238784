import { sdk } from "../../sdk/load";
import type { FilterDescription } from "../../sdk/ownership";
import { transactionStatus, type TransactionStatus } from "../../sdk/store/rows";
import type { TransactionId, TransactionRecord } from "../../sdk/types";
import { coalesce } from "../../values/async";
import { failure, MidenError } from "../../values/errors";
import { parseDigest } from "../../values/words";
import { act } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import type { Miden } from "../runtime/miden";
import { until, type WaitOptions } from "../runtime/until";

export interface HistoryEntry {
  id: string;
  status: TransactionStatus;
  block: number;
  createdAt: number;
  record: TransactionRecord;
}

function describe(record: TransactionRecord): HistoryEntry {
  const status = record.transactionStatus();
  return {
    id: record.id().toHex(),
    status: status.isCommitted() ? "committed" : status.isDiscarded() ? "discarded" : "pending",
    block: record.blockNum(),
    createdAt: Number(record.creationTimestamp()),
    record,
  };
}

/** Hands out the same record for as long as a transaction's status stays the same. */
export class TransactionCache {
  private entries = new Map<string, HistoryEntry>();

  constructor(private readonly backend: Backend) {}

  /** Oldest first. A `TransactionId` cannot be made from text, so the SDK cannot be asked for single records. */
  readonly read: () => Promise<HistoryEntry[]> = coalesce(async () => {
    const records = await this.backend.connection.withStore((client) =>
      client.getTransactions(sdk().TransactionFilter.all()),
    );
    const entries = records.map(describe).map((entry) => {
      const known = this.entries.get(entry.id);
      if (known?.status !== entry.status) return entry;
      entry.record.free();
      return known;
    });
    this.entries = new Map(entries.map((entry) => [entry.id, entry]));
    return entries.sort((a, b) => a.createdAt - b.createdAt || a.block - b.block);
  });
}

export function filterHistory(entries: HistoryEntry[], filter: FilterDescription): HistoryEntry[] {
  if (filter.kind === "all") return entries;
  if (filter.kind === "ids") return entries.filter(({ id }) => filter.ids.includes(id));
  const before = filter.kind === "expiredBefore" ? filter.block : Infinity;
  return entries.filter(({ status, block }) => status === "pending" && block < before);
}

export function getTransactions(miden: Miden): Promise<TransactionRecord[]> {
  return act(miden, async (backend) => (await backend.transactions.read()).map(({ record }) => record));
}

export type WaitForCommitOptions = WaitOptions;

export function waitForCommit(
  miden: Miden,
  txId: string | TransactionId,
  options: WaitForCommitOptions = {},
): Promise<void> {
  return act(miden, async (backend) => {
    const transactionId = parseDigest(txId, "txId");
    let status: TransactionStatus | undefined;
    const check = async (): Promise<true | undefined> => {
      status = await transactionStatus(backend.db, transactionId);
      if (status !== "discarded") return status === "committed" || undefined;
      const message = `Transaction ${transactionId} was discarded, and nothing was paid.`;
      throw new MidenError(message, { code: "TRANSACTION_DISCARDED", transactionId });
    };
    await until(backend, check, options, () =>
      failure(
        "TIMEOUT",
        status
          ? `Transaction ${transactionId} has not committed yet, and still may. Wait again; do not send it again.`
          : `This store has no transaction ${transactionId}.`,
      ),
    );
  });
}
