import { flowsOf, loadHistory, statesAround, type HistoryEntry } from "../../sdk/history";
import { saveRecords, type Holder, type RecordChange } from "../../sdk/records";
import { transactionStanding } from "../../sdk/stored-rows";
import type { HexId } from "../../values/account-id";
import { parseInteger } from "../../values/arguments";
import { amountOf, negated, type Asset } from "../../values/assets";
import { coalesce } from "../../values/async";
import { chunks } from "../../values/lists";
import type { TransactionStatus } from "../../values/statuses";
import {
  AssetCache,
  KnownAssets,
  refreshMetadata,
  type AssetBalance,
  type AssetMap,
} from "../accounts/assets";
import type { AccountRef } from "../accounts/read";
import { act, requireOptions } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import type { Miden } from "../runtime/miden";
import {
  deedKey,
  describeDeed,
  indexedActivity,
  paidFees,
  walletActivity,
  type Deed,
} from "./activity-records";

/** One transaction of an account, as plain data. */
export interface ActivityEntry extends Omit<Deed, "assetsIn" | "assetsOut"> {
  direction: "in" | "out" | "both" | "none";
  /** All that its notes brought, and all that they took. The fee is in neither. */
  assetsIn: AssetBalance[];
  assetsOut: AssetBalance[];
  status: TransactionStatus;
  /** Null until it has committed. */
  block: number | null;
}

/** Whose activity, and how many entries. */
export interface ActivityOptions {
  accountId: AccountRef;
  /** Default 20. */
  limit?: number;
}

/** The newest entries of an account. */
export interface ActivityPage {
  entries: ActivityEntry[];
  hasMore: boolean;
}

/** Decoding takes milliseconds for each transaction, so the page gets a turn between batches. */
const BATCH = 25;

/** The first release did not write fees down. The states around a transaction show them. */
async function feeOf(
  { store }: Backend,
  id: string,
  change: Asset[],
  [before, after]: ({ assets: Asset[] } | undefined)[],
): Promise<bigint | null> {
  const { assetId, base } = store.feeRate;
  if (base === 0n) return 0n;
  const derived =
    before && after ? amountOf([...before.assets, ...change, ...negated(after.assets)], assetId) : null;
  return (await paidFees.get(store, id)) ?? derived;
}

/** Decodes each of the store's transactions once, ever. */
class ActivityIndex {
  private indexed: Set<string> | undefined;

  constructor(private readonly backend: Backend) {
    backend.on("change", (topics) => topics.has("all") && (this.indexed = undefined));
  }

  readonly update: () => Promise<void> = coalesce(async () => {
    const { store, changes } = this.backend;
    const missingFrom = (known: Set<string>): string[] =>
      [...changes.snapshot.transactions.keys()].filter((id) => !known.has(id));
    const known = (this.indexed ??= new Set(
      (await indexedActivity.ids(store)).map((key) => key.split("/")[2]!),
    ));
    for (const batch of chunks(await loadHistory(store, missingFrom(known)), BATCH)) {
      await saveRecords(store, await Promise.all(batch.map((entry) => this.index(entry))));
      for (const { id } of batch) known.add(id);
    }
  });

  private async index(entry: HistoryEntry): Promise<RecordChange> {
    const { backend } = this;
    const { id: transactionId, accountId, block, createdAt } = entry;
    const [{ inputs, outputs }, states] = await Promise.all([
      flowsOf(backend.store, entry),
      statesAround(backend.store, entry),
    ]);
    const described = describeDeed(accountId, inputs, outputs);
    const fee = await feeOf(
      backend,
      transactionId,
      [...described.assetsIn, ...negated(described.assetsOut)],
      states,
    );
    const deed = { ...described, transactionId, fee, time: createdAt * 1000 };
    // A discarded transaction has left only the state that it started from.
    const nonce = states[1]?.nonce ?? (states[0] ? states[0].nonce + 1n : 0n);
    return indexedActivity.change(deedKey(accountId, block, nonce, deed), deed);
  }
}

/** From the rows alone, so it needs no SDK, and costs the same however long the history is. */
export async function readActivityPage(
  store: Holder,
  accountId: HexId,
  limit: number,
): Promise<ActivityPage> {
  const found = await Promise.all(
    [indexedActivity, walletActivity].map((deeds) => deeds.last(store, accountId, limit + 1)),
  );
  const newest = found.flat().sort(([a], [b]) => (a < b ? 1 : -1));
  const deeds = [...new Map(newest.map(([, deed]) => [deed.transactionId, deed])).values()];
  const entries = deeds.slice(0, limit).map(async (deed): Promise<ActivityEntry> => {
    const [comes, goes] = [deed.assetsIn.length > 0 && deed.kind !== "mint", deed.assetsOut.length > 0];
    const direction = comes ? (goes ? "both" : "in") : goes ? "out" : "none";
    return {
      status: "discarded",
      block: null,
      ...deed,
      direction,
      ...(await transactionStanding(store, deed.transactionId)),
    };
  });
  return { entries: await Promise.all(entries), hasMore: deeds.length > limit };
}

export function parseLimit(limit: unknown = 20): number {
  return parseInteger(limit, "limit", 1);
}

export function assetIdsIn({ entries }: ActivityPage): HexId[] {
  return entries.flatMap(({ assetsIn, assetsOut }) =>
    [...assetsIn, ...assetsOut].map(({ assetId }) => assetId as HexId),
  );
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
    await backend.part(AssetCache).ensure(assetIdsIn(page));
    return {
      ...page,
      entries: describeEntries(page.entries, backend.miden.part(KnownAssets).state.getState()),
    };
  });
}
