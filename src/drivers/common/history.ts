import type { TransactionRecord } from "@miden-sdk/miden-sdk";
import type { HistoryEntry } from "../../driver";
import type { NoteFlow } from "../../values/assets";
import { serializeState } from "./account-states";
import { decodeAccount } from "./accounts";
import type { Context } from "./context";
import { withoutFee } from "./fees";
import { line, type AccountRow } from "./line";
import { sdk } from "./load";
import { loadNotes } from "./notes";
import { fromAssets, hexOf, take } from "./objects";
import { flowOf } from "./request-notes";
import { nameOfRow } from "./tables/rows";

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
  const named = ids && ids.length <= MAX_IDS ? ids.map(line().transactions.idOf) : [null];
  const filter = named.every((id) => !!id) ? TransactionFilter.ids(named) : TransactionFilter.all();
  const wanted = ids && new Set(ids);
  const records = await store.connection.withStore((client) => client.getTransactions(filter));
  const entries = records.map((record) => describe(store, record));
  return entries.filter(({ id, record }) => !wanted || wanted.has(id) || record.free());
}

function statesAround({ db }: Context, record: TransactionRecord): Promise<(AccountRow | undefined)[]> {
  const commitments = [record.initAccountState(), record.finalAccountState()];
  const id = hexOf(record.accountId());
  return Promise.all(commitments.map((commitment) => line().tables.readState(db, id, commitment.toHex())));
}

async function flowsOf(
  store: Context,
  record: TransactionRecord,
): Promise<{ inputs: NoteFlow[]; outputs: NoteFlow[]; fee: bigint | null }> {
  const { outputs: made, fee } = withoutFee(record.outputNotes(), store.fee);
  const outputs = made.map((output): NoteFlow => {
    const [id, assets] = [output.id().toString(), fromAssets(output.assets()?.fungibleAssets() ?? [])];
    const note = output.intoFull();
    return note ? take(note, flowOf) : { id, assets, party: null, isSwap: false };
  });
  const nullifiers = record.inputNoteNullifiers().map((word) => word.toHex());
  const rows = (
    await Promise.all(nullifiers.map((each) => store.db.getAllFromIndex("inputNotes", "nullifier", each)))
  ).flat();
  const notes = await loadNotes(store, rows.map(nameOfRow));
  return {
    outputs,
    fee,
    inputs: notes.map(({ id, assets, sender, price }) => ({ id, assets, party: sender, isSwap: !!price })),
  };
}
