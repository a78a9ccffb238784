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
