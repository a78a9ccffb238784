import type { HexId } from "../../values/account-id";
import { concatBytes, fromHex, fromLittleEndian, toHex, toLittleEndian } from "../../values/bytes";
import type { Database } from "../store/database";
import { syncHeight, trackedTags } from "../store/rows";
import { bytesField, callGrpc, decodeMessage, fixedField, varint, type Message } from "./grpc";

/** Everything that the SDK's sync asks the node about. */
export interface Watchlist {
  /** The height that the store is synced to. */
  height: number;
  accounts: HexId[];
  tags: number[];
  /** Of the unspent notes, received and sent. */
  nullifiers: Set<string>;
  prefixes: number[];
}

const PREFIX_BITS = 16;
const PREFIXES_PER_CALL = 1000;

export async function readWatchlist(db: Database): Promise<Watchlist> {
  const height = await syncHeight(db);
  const unspent: { nullifier?: string }[] = [
    ...(await db.getAllFromIndex("inputNotes", "stateDiscriminant", IDBKeyRange.upperBound(5))),
    ...(await db.getAllFromIndex("outputNotes", "stateDiscriminant", IDBKeyRange.upperBound(3))),
  ];
  const nullifiers = new Set(unspent.flatMap(({ nullifier }) => nullifier ?? []));
  const prefixes = [
    ...new Set([...nullifiers].map((hex) => Number(fromLittleEndian(fromHex(hex).subarray(-2))))),
  ];
  return {
    height,
    accounts: (await db.getAllKeys("trackedAccounts")) as HexId[],
    tags: await trackedTags(db),
    nullifiers,
    prefixes,
  };
}

const u32 = (value: number): Uint8Array => toLittleEndian(value, 4);
const numberIn = (message: Message, field: number): number =>
  Number(fromLittleEndian(message(field)[0] ?? new Uint8Array()));

function digestIn(message: Message, field: number): string {
  const digest = decodeMessage(message(field)[0]);
  return toHex(concatBytes(...[1, 2, 3, 4].map((element) => digest(element)[0] ?? new Uint8Array(8))));
}

/** The chain's height if no block after `after` concerns anything watched, else null. It asks what a sync asks. */
export async function quietHeight(rpcUrl: string, after: number, watched: Watchlist): Promise<number | null> {
  const state = await callGrpc(
    rpcUrl,
    "rpc.Api/SyncState",
    fixedField(1, u32(after)),
    ...watched.accounts.map((id) => bytesField(2, bytesField(1, fromHex(id)))),
    bytesField(3, ...watched.tags.map(u32)),
  );
  const tip = numberIn(state, 1);
  if (tip === after) return tip;
  const [accounts, transactions, notes] = [state(5), state(6), state(7)];
  if (
    tip < after ||
    numberIn(decodeMessage(state(2)[0]), 3) !== tip ||
    [...accounts, ...transactions, ...notes].length > 0
  )
    return null;

  for (let at = 0; at < watched.prefixes.length; at += PREFIXES_PER_CALL) {
    const spent = await callGrpc(
      rpcUrl,
      "rpc.Api/SyncNullifiers",
      bytesField(1, fixedField(1, u32(after)), fixedField(2, u32(tip))),
      concatBytes(varint(2 << 3), varint(PREFIX_BITS)),
      bytesField(3, ...watched.prefixes.slice(at, at + PREFIXES_PER_CALL).map(varint)),
    );
    const isComplete = numberIn(decodeMessage(spent(1)[0]), 2) >= tip;
    if (!isComplete || spent(2).some((update) => watched.nullifiers.has(digestIn(decodeMessage(update), 1))))
      return null;
  }
  return tip;
}
