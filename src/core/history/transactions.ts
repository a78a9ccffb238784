import type {
  FilterDescription,
  HistoryEntry,
  TransactionFilter,
  TransactionId,
  TransactionRecord,
} from "../../driver";
import { formats } from "../../drivers";
import { coalesce } from "../../values/async";
import { failure, MidenError } from "../../values/errors";
import { parseDigest } from "../../values/words";
import { notPaid, standingOf } from "../journal/standing";
import { act } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import type { Miden } from "../runtime/miden";
import { until, type WaitOptions } from "../runtime/until";

/** Decodes only what has changed, and hands out the same record for as long as a transaction's status stays the same. */
export class TransactionCache {
  private readonly entries = new Map<string, HistoryEntry>();

  constructor(private readonly backend: Backend) {}

  /** Oldest first. */
  readonly read: () => Promise<HistoryEntry[]> = coalesce(async () => {
    const { ledger, changes } = this.backend;
    const { transactions } = changes.snapshot;
    const stale = [...transactions].flatMap(([id, status]) =>
      this.entries.get(id)?.status === status ? [] : id,
    );
    for (const entry of await ledger.history(stale)) this.entries.set(entry.id, entry);
    for (const id of this.entries.keys()) if (!transactions.has(id)) this.entries.delete(id);
    return [...this.entries.values()].sort(
      (a, b) => a.block - b.block || a.committedIn - b.committedIn || a.createdAt - b.createdAt,
    );
  });
}

export function filterHistory(entries: HistoryEntry[], filter: FilterDescription): HistoryEntry[] {
  if (filter.kind === "all") return entries;
  if (filter.kind === "unread") return [];
  if (filter.kind === "ids") return entries.filter(({ id }) => filter.ids.includes(id));
  const before = filter.kind === "expiredBefore" ? filter.block : Infinity;
  return entries.filter(({ status, block }) => status === "pending" && block < before);
}

/** The store's transactions, oldest first. */
export function getTransactions(miden: Miden): Promise<TransactionRecord[]> {
  return act(miden, async (backend) =>
    (await backend.part(TransactionCache).read()).map(({ record }) => record),
  );
}

/** How long to wait for a commit, and how often to look. */
export type WaitForCommitOptions = WaitOptions;

/** Keeps syncing until a transaction is in a block. It rejects on a timeout or a discard. */
export function waitForCommit(
  miden: Miden,
  txId: string | TransactionId,
  options: WaitForCommitOptions = {},
): Promise<void> {
  return act(miden, async (backend) => {
    const transactionId = parseDigest(txId, "txId");
    let status: string | undefined;
    const check = async (): Promise<true | undefined> => {
      status = await standingOf(backend, transactionId);
      if (status === "discarded") throw await notPaid(backend, transactionId);
      return status === "committed" || undefined;
    };
    await until(backend, check, options, () =>
      status
        ? new MidenError(
            `Transaction ${transactionId} has not committed yet, and still may. Wait again; do not send it again.`,
            { code: "TIMEOUT", transactionId, outcome: "unknown", transactionIds: [] },
          )
        : failure("TIMEOUT", `This store has no transaction ${transactionId}.`),
    );
  });
}

/** A caller's filter as plain data. Without one, `ids` decides. */
export function parseHistoryFilter(
  filter: TransactionFilter | undefined,
  ids: string[] | undefined,
): FilterDescription {
  if (filter) return formats().toPlain("filter", filter);
  return ids ? { kind: "ids", ids } : { kind: "all" };
}

/** For a step that the rest of its call depends on. */
export function awaitBlock(miden: Miden, txId: string, signal?: AbortSignal): Promise<void> {
  return waitForCommit(miden, txId, { timeoutMs: 180_000, intervalMs: 300, signal });
}
