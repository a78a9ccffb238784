import type { HexId } from "./account-id";

/** An amount of one token. */
export interface Asset {
  /** The faucet's id, in hex. */
  assetId: HexId;
  /** In base units. */
  amount: bigint;
}

export function amountOf(assets: readonly Asset[], assetId: HexId): bigint {
  return assets.reduce((sum, asset) => (asset.assetId === assetId ? sum + asset.amount : sum), 0n);
}

/** One entry for each asset that occurs, with the sum of its amounts. Those that add up to nothing are left out. */
export function totalOf(assets: readonly Asset[]): Asset[] {
  const totals = new Map<HexId, bigint>();
  for (const { assetId, amount } of assets) totals.set(assetId, (totals.get(assetId) ?? 0n) + amount);
  return [...totals].flatMap(([assetId, amount]) => (amount > 0n ? { assetId, amount } : []));
}

/** All that these notes or accounts hold, not added up. */
export function assetsOf(holders: readonly { assets: readonly Asset[] }[]): Asset[] {
  return holders.flatMap(({ assets }) => assets);
}

export function assetIdsOf(assets: readonly Asset[]): HexId[] {
  return assets.map(({ assetId }) => assetId);
}

export function negated(assets: readonly Asset[]): Asset[] {
  return assets.map(({ assetId, amount }) => ({ assetId, amount: -amount }));
}

export function isSameAssets(a: readonly Asset[], b: readonly Asset[]): boolean {
  return [...a, ...b].every(({ assetId }) => amountOf(a, assetId) === amountOf(b, assetId));
}

/** One note that goes into or out of a transaction. */
export interface NoteFlow {
  id: string;
  assets: Asset[];
  /** Who sent it, or whom it pays. Null where that is not known. */
  party: HexId | null;
  isSwap: boolean;
}

/** A note that goes in. The chain names it by its nullifier. */
export interface InputFlow extends NoteFlow {
  nullifier?: string;
}
