import type { AccountRef, HistoryEntry, Preview } from "../../driver";
import { saveRecords, type RecordChange } from "../../platform/records";
import type { HexId } from "../../values/account-id";
import { parseInteger } from "../../values/arguments";
import { amountOf, assetIdsOf, negated, type Asset } from "../../values/assets";
import { coalesce } from "../../values/async";
import { chunks } from "../../values/lists";
import type { TransactionStatus } from "../../values/statuses";
import { AssetCache, refreshMetadata, type AssetBalance, type AssetMap } from "../accounts/assets";
import { act, requireOptions } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import type { Miden } from "../runtime/miden";
import {
  activityKey,
  describeActivity,
  indexedActivity,
  paidFees,
  walletActivity,
  type ActivityRecord,
} from "./activity-records";

/** One transaction of an account, as plain data. */
export interface ActivityEntry extends Omit<ActivityRecord, "assetsIn" | "assetsOut"> {
  /** Which way assets moved. */
  direction: "in" | "out" | "both" | "none";
  /** All that its notes brought. A mint has its amount on both sides. */
  assetsIn: AssetBalance[];
  /** All that it put into notes. The fee is not among it. */
  assetsOut: AssetBalance[];
  /** Where it stands on chain. */
  status: TransactionStatus;
  /** The block that has it, or null until it has committed. */
  block: number | null;
}

/** Whose activity, and how many entries. */
export interface ActivityOptions {
  accountId: AccountRef;
  /**
   * How many entries to give.
   * @defaultValue `20`
   */
  limit?: number;
}

/** The newest entries of an account. */
export interface ActivityPage {
  entries: ActivityEntry[];
  hasMore: boolean;
}

/** Decoding takes milliseconds for each transaction, so the page gets a turn between batches. */
const BATCH = 25;

/** The first release did not write fees down. The account's assets around a transaction show them. */
async function feeOf(
  { store, chain }: Backend,
  entry: HistoryEntry,
  change: Asset[],
): Promise<bigint | null> {
  const { assetId, least } = chain.facts.fee;
  const paid = least === 0n ? 0n : await paidFees.get(store, entry.id);
  if (paid !== undefined) return paid;
  const [before, after] = (await entry.assetsAround()) ?? [];
  return before && after ? amountOf([...before, ...change, ...negated(after)], assetId) : null;
}

/** Decodes each of the store's transactions once, ever. */
export class ActivityIndex {
  private indexed: Set<string> | undefined;

  constructor(private readonly backend: Backend) {
    backend.on("change", (topics) => topics.has("all") && (this.indexed = undefined));
  }

  readonly update: () => Promise<void> = coalesce(async () => {
    const { store, ledger, changes } = this.backend;
    const missingFrom = (known: Set<string>): string[] =>
      [...changes.snapshot.transactions.keys()].filter((id) => !known.has(id));
    const known = (this.indexed ??= new Set(
      (await indexedActivity.ids(store)).map((key) => key.split("/")[2]!),
    ));
    for (const batch of chunks(await ledger.history(missingFrom(known)), BATCH)) {
      await saveRecords(store, await Promise.all(batch.map((entry) => this.index(entry))));
      for (const { id } of batch) known.add(id);
    }
  });

  private async index(entry: HistoryEntry): Promise<RecordChange> {
    const { backend } = this;
    const { id: transactionId, accountId, block, createdAt } = entry;
    const { inputs, outputs, nonce, fee: shown } = await entry.details();
    const described = describeActivity(accountId, inputs, outputs);
    const fee =
      shown ?? (await feeOf(backend, entry, [...described.assetsIn, ...negated(described.assetsOut)]));
    const record = { ...described, transactionId, fee, time: createdAt * 1000 };

    return indexedActivity.change(activityKey(accountId, block, nonce, record), record);
  }
}

/** From the rows alone, so it needs no SDK, and costs the same however long the history is. */
export async function readActivityPage(
  store: Preview,
  accountId: HexId,
  limit: number,
): Promise<ActivityPage> {
  const found = await Promise.all(
    [indexedActivity, walletActivity].map((records) => records.last(store, accountId, limit + 1)),
  );
  const newest = found.flat().sort(([a], [b]) => (a < b ? 1 : -1));
  const records = [...new Map(newest.map(([, record]) => [record.transactionId, record])).values()];
  const entries = records.slice(0, limit).map(async (record): Promise<ActivityEntry> => {
    const [comes, goes] = [record.assetsIn.length > 0 && record.kind !== "mint", record.assetsOut.length > 0];
    const direction = comes ? (goes ? "both" : "in") : goes ? "out" : "none";
    const own = await store.ledger.transaction(record.transactionId);
    return {
      status: "discarded",
      block: null,
      ...record,
      direction,
      ...(own && { status: own.status, block: own.block }),
    };
  });
  return { entries: await Promise.all(entries), hasMore: records.length > limit };
}

export function parseLimit(limit: unknown = 20): number {
  return parseInteger(limit, "limit", 1);
}

export function assetIdsIn({ entries }: ActivityPage): HexId[] {
  return assetIdsOf(entries.flatMap(({ assetsIn, assetsOut }) => [...assetsIn, ...assetsOut]) as Asset[]);
}

export function describeEntries(entries: ActivityEntry[], metadata: AssetMap): ActivityEntry[] {
  return entries.map((entry) => ({
    ...entry,
    assetsIn: refreshMetadata(entry.assetsIn, metadata),
    assetsOut: refreshMetadata(entry.assetsOut, metadata),
  }));
}

/** The transactions that this store has made for an account, newest first. */
export function getActivity(miden: Miden, options: ActivityOptions): Promise<ActivityPage> {
  return act(miden, async (backend) => {
    requireOptions(options);
    const [accountId, limit] = [backend.accountId(options.accountId, "accountId"), parseLimit(options.limit)];
    await backend.part(ActivityIndex).update();
    const page = await readActivityPage(backend.store, accountId, limit);
    const metadata = await backend.part(AssetCache).ensure(assetIdsIn(page));
    return { ...page, entries: describeEntries(page.entries, metadata) };
  });
}
