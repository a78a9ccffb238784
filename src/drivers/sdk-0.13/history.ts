import type { TransactionRecord } from "@miden-sdk/miden-sdk";
import type { HistoryEntry } from "../../driver";
import type { NoteFlow } from "../../values/assets";
import { serializeState } from "./account-states";
import { decodeAccount } from "./accounts";
import type { Context } from "./context";
import { transactionIdOf } from "./internals/ownership";
import { sdk } from "./load";
import { loadNotes } from "./notes";
import { fromAssets, hexOf, take } from "./objects";
import { flowOf } from "./request-notes";
import type { AccountRow } from "./tables/rows";

function describe(store: Context, record: TransactionRecord): HistoryEntry {
  const status = record.transactionStatus();
  return {
    id: record.id().toHex(),
    accountId: hexOf(record.accountId()),
    status: status.isCommitted() ? "committed" : status.isDiscarded() ? "discarded" : "pending",
    block: record.blockNum(),
    committedIn: status.getBlockNum() ?? 2 ** 32,
    createdAt: Number(record.creationTimestamp()),
    record,
    async details() {
      const [before, after] = await statesAround(store, record);
      // A discarded transaction has left only the state that it started from.
      const nonce = after ? BigInt(after.nonce) : before ? BigInt(before.nonce) + 1n : 0n;
      return { ...(await flowsOf(store, record)), nonce };
    },
    async assetsAround() {
      const rows = await statesAround(store, record);
      if (rows.includes(undefined)) return null;
      const read = (row?: AccountRow): Promise<Uint8Array> =>
        store.options.lock("store", () => serializeState(store, row!));
      return (await Promise.all(rows.map(read))).map((bytes) => decodeAccount(bytes).assets);
    },
  };
}

/** Asking for some costs a lookup each, which for most of a long history is slower than reading it all. */
const MAX_IDS = 256;

/** These transactions, or without `ids` all. */
export async function loadHistory(store: Context, ids?: string[]): Promise<HistoryEntry[]> {
  if (ids?.length === 0) return [];
  const { TransactionFilter } = sdk();
  const named = ids && ids.length <= MAX_IDS ? ids.map(transactionIdOf) : [null];
  const filter = named.every((id) => !!id) ? TransactionFilter.ids(named) : TransactionFilter.all();
  const wanted = ids && new Set(ids);
  const records = await store.connection.withStore((client) => client.getTransactions(filter));
  const entries = records.map((record) => describe(store, record));
  return entries.filter(({ id, record }) => !wanted || wanted.has(id) || record.free());
}

function statesAround({ db }: Context, record: TransactionRecord): Promise<(AccountRow | undefined)[]> {
  const commitments = [record.initAccountState(), record.finalAccountState()];
  return Promise.all(commitments.map((commitment) => db.get("accounts", commitment.toHex())));
}

async function flowsOf(
  store: Context,
  record: TransactionRecord,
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
