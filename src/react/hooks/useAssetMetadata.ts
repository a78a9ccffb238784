import type { AssetMetadata } from "../../core/accounts/assets";
import { readEarly } from "../../core/accounts/early";
import { parseFaucetId, tryAccountId } from "../../core/runtime/ids";
import type { AccountRef } from "../../driver";
import { useEarly } from "../early";
import { useRead, type QueryState } from "../query";
import { assetsRead, useAssetMap } from "../reads";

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
  const ids = assetIds.flatMap((id) => tryAccountId(id) ?? []);
  useEarly(isLoading ? ids.join() : null, (miden) =>
    Promise.all(
      ids.map((id) =>
        readEarly(
          miden,
          async () => id,
          () => [id],
        ),
      ),
    ),
  );
  return { assetMetadata: useAssetMap(), isLoading, error, refetch };
}
