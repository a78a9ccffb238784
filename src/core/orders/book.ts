import type { AccountRef, WholeNote } from "../../driver";
import { formats } from "../../drivers";
import type { HexId } from "../../values/account-id";
import { parseNoteType, type NoteVisibility } from "../../values/options";
import { AssetCache, refreshMetadata, type AssetBalance, type AssetMap } from "../accounts/assets";
import { NoteCache } from "../notes/read";
import { act, requireOptions } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import { parseFaucetId } from "../runtime/ids";
import type { Miden } from "../runtime/miden";

/** Two tokens, by their faucets. */
export interface PswapPair {
  offeredFaucetId: AccountRef;
  requestedFaucetId: AccountRef;
}

/** What is left of anyone's order. */
export interface PswapOrder {
  /** Its maker chooses this, so only `noteId` is sure to be unique. */
  orderId: string;
  /** The note to fill. */
  noteId: string;
  /** In hex. */
  maker: string;
  /** What is left to get. */
  offered: AssetBalance;
  /** What all of that costs. */
  requested: AssetBalance;
  /** The least `fillAmount` that it takes and gives something for. */
  leastFill: bigint;
}

/** Null for a note that is no order, or that has nothing to give. */
export function orderIn({
  id,
  order,
  assets,
  price,
}: Pick<WholeNote, "id" | "order" | "assets" | "price">): PswapOrder | null {
  const [offered, requested] = [assets[0], price?.[0]];
  if (!order || !requested || assets.length !== 1 || !offered?.amount) return null;
  const forOneUnit = (requested.amount + offered.amount - 1n) / offered.amount;
  const floor = order.leastFill < requested.amount ? order.leastFill : requested.amount;
  return { ...order, noteId: id, offered, requested, leastFill: floor > forOneUnit ? floor : forOneUnit };
}

export function parsePair(
  { offeredFaucetId, requestedFaucetId }: PswapPair,
  prefix?: string,
): [offered: HexId, requested: HexId] {
  return [
    parseFaucetId(offeredFaucetId, "offeredFaucetId", prefix),
    parseFaucetId(requestedFaucetId, "requestedFaucetId", prefix),
  ];
}

/** The tag that a pair's orders travel under. A store that has added it receives them. Needs a provider that is ready. */
export function pswapTag(pair: PswapPair & { noteType?: NoteVisibility }): number {
  requireOptions(pair);
  return formats()
    .orders()
    .tagOf(...parsePair(pair), parseNoteType(pair.noteType));
}

/** The cheapest first. */
export async function readBook(
  backend: Backend,
  [offered, requested]: [HexId, HexId],
): Promise<PswapOrder[]> {
  formats().orders();
  const metadata = await backend.part(AssetCache).ensure([offered, requested]);
  return (await backend.part(NoteCache).read())
    .flatMap((note) => (note.status === "committed" && orderIn(note)) || [])
    .filter((order) => order.offered.assetId === offered && order.requested.assetId === requested)
    .sort((a, b) => Number(a.requested.amount * b.offered.amount - b.requested.amount * a.offered.amount))
    .map((order) => withUnits(order, metadata));
}

export function withUnits<T extends Pick<PswapOrder, "offered" | "requested">>(
  order: T,
  metadata: AssetMap,
): T {
  const [offered, requested] = refreshMetadata([order.offered, order.requested], metadata);
  return { ...order, offered, requested };
}

/** The open orders of a pair that the store has received, the cheapest first. */
export function getPswapOrders(miden: Miden, pair: PswapPair): Promise<PswapOrder[]> {
  return act(miden, (backend) => {
    requireOptions(pair);
    return readBook(backend, parsePair(pair, backend.prefix));
  });
}
