import type { HexId } from "../../values/account-id";
import { fromHex, toLittleEndian } from "../../values/bytes";
import { readNullifiers } from "../tables/nullifiers";
import type { Database } from "../tables/open";
import { INPUT_STATE, OUTPUT_STATE, readAccountIds, syncHeight, trackedTags } from "../tables/rows";
import { bytesField, callGrpc, decodeMessage, numberIn, u32Field } from "./grpc";
import { findSpent, nullifierSet, type NullifierSet } from "./nullifiers";

/** Everything that the SDK's sync asks the node about. */
export interface Watchlist {
  /** The height that the store is synced to. */
  height: number;
  accounts: HexId[];
  tags: number[];
  /** Received and sent. */
  unspent: NullifierSet;
}

export async function readWatchlist(db: Database): Promise<Watchlist> {
  return {
    height: await syncHeight(db),
    accounts: await readAccountIds(db),
    tags: await trackedTags(db),
    unspent: nullifierSet([
      ...(await readNullifiers(db, "inputNotes", IDBKeyRange.upperBound(INPUT_STATE.lastUnspent))).values(),
      ...(await readNullifiers(db, "outputNotes", IDBKeyRange.upperBound(OUTPUT_STATE.lastUnspent))).values(),
    ]),
  };
}

/** The chain's height if no block after `after` concerns anything watched, else null. It asks what a sync asks. */
export async function quietHeight(rpcUrl: string, after: number, watched: Watchlist): Promise<number | null> {
  const state = await callGrpc(
    rpcUrl,
    "rpc.Api/SyncState",
    u32Field(1, after),
    ...watched.accounts.map((id) => bytesField(2, bytesField(1, fromHex(id)))),
    bytesField(3, ...watched.tags.map((tag) => toLittleEndian(tag, 4))),
  );
  const tip = numberIn(state, 1);
  if (tip === after) return tip;
  const [accounts, transactions, notes] = [state(5), state(6), state(7)];
  const reached = numberIn(decodeMessage(state(2)[0]), 3);
  if (tip < after || reached !== tip || [...accounts, ...transactions, ...notes].length > 0) return null;
  return (await findSpent(rpcUrl, after, tip, watched.unspent)).size > 0 ? null : tip;
}
