import type { AssetMetadata } from "../../core/accounts/assets";
import type { AccountRef } from "../../core/accounts/read";
import { parseFaucetId } from "../../values/account-id";
import { useRead, type QueryState } from "../query";
import { assetsRead, useAssetMap } from "../reads";

/** What `useAssetMetadata` returns. */
export interface UseAssetMetadataResult extends QueryState {
  /** Every asset seen so far. `get` and `has` take any form of a faucet's id. */
  assetMetadata: Map<string, AssetMetadata>;
}

/**
 * Symbols, decimals and supplies of tokens, by faucet id.
 *
 * @example
 * const symbol = useAssetMetadata([assetId]).assetMetadata.get(assetId)?.symbol;
 */
export function useAssetMetadata(assetIds: AccountRef[] = []): UseAssetMetadataResult {
  const { isLoading, error, refetch } = useRead((prefix) =>
    assetsRead(assetIds.flatMap((id, index) => (id ? parseFaucetId(id, `assetIds[${index}]`, prefix) : []))),
  );
  return { assetMetadata: useAssetMap(), isLoading, error, refetch };
}
