import type { TransactionFilter, TransactionRecord } from "@miden-sdk/miden-sdk";
import type { HexId } from "../values/account-id";
import type { Asset, NoteFlow } from "../values/assets";
import type { TransactionStatus } from "../values/statuses";
import { inspectFilter, transactionIdOf, type FilterDescription } from "./internals/ownership";
import { sdk } from "./load";
import { loadNotes } from "./notes";
import { fromAssets, hexOf, take } from "./objects";
import { flowOf } from "./request-notes";
import type { Store } from "./store";
import { readVault, type AccountRow } from "./tables/rows";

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

/** Asking for some costs a lookup each, which for most of a long history is slower than reading it all. */
const MAX_IDS = 256;

/** These transactions, or without `ids` all. */
export async function loadHistory({ connection }: Store, ids?: string[]): Promise<HistoryEntry[]> {
  if (ids?.length === 0) return [];
  const { TransactionFilter } = sdk();
  const named = ids && ids.length <= MAX_IDS ? ids.map(transactionIdOf) : [null];
  const filter = named.every((id) => !!id) ? TransactionFilter.ids(named) : TransactionFilter.all();
  const wanted = ids && new Set(ids);
  const entries = (await connection.withStore((client) => client.getTransactions(filter))).map(describe);
  return entries.filter(({ id, record }) => !wanted || wanted.has(id) || record.free());
}

/** The notes that went into and out of a transaction, as far as the store still has them. */
export async function flowsOf(
  store: Store,
  { record }: HistoryEntry,
): Promise<{ inputs: NoteFlow[]; outputs: NoteFlow[] }> {
  const outputs = take(record.outputNotes(), (notes) => notes.notes()).map((output): NoteFlow => {
    const [id, assets] = [output.id().toString(), fromAssets(output.assets()?.fungibleAssets() ?? [])];
    const note = output.intoFull();
    return note ? take(note, flowOf) : { id, assets, party: null, isSwap: false };
  });
  const nullifiers = record.inputNoteNullifiers().map((word) => word.toHex());
  const ids = (
    await Promise.all(nullifiers.map((each) => store.db.getAllKeysFromIndex("inputNotes", "nullifier", each)))
  ).flat();
  const notes = ids.length > 0 ? await loadNotes(store, ids as string[]) : [];
  return {
    outputs,
    inputs: notes.map(({ id, assets, sender, price }) => ({ id, assets, party: sender, isSwap: !!price })),
  };
}

/** The account's nonce and assets before and after a transaction, where the store still has those states. */
export async function statesAround(
  { db }: Store,
  { record }: HistoryEntry,
): Promise<({ nonce: bigint; assets: Asset[] } | undefined)[]> {
  return Promise.all(
    [record.initAccountState(), record.finalAccountState()].map(async (commitment) => {
      const row: AccountRow | undefined = await db.get("accounts", commitment.toHex());
      return row && { nonce: BigInt(row.nonce), assets: await readVault(db, row) };
    }),
  );
}

/** A caller's filter as plain data. The filter stays usable. */
export function describeFilter(filter: TransactionFilter): FilterDescription {
  return inspectFilter(filter);
}
