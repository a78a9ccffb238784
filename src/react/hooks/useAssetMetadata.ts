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
 * Gives the symbols, decimals and supplies of several tokens at once.
 *
 * On a return visit, what is stored shows before the SDK has loaded.
 *
 * @param assetIds - The tokens to look up, by their faucets' ids. A null among them is passed over.
 * @category Tokens
 * @example
 * ```tsx
 * export function Supply({ assetId }: { assetId: string }) {
 *   const token = useAssetMetadata([assetId]).assetMetadata.get(assetId);
 *   return (
 *     token && (
 *       <p>
 *         {token.symbol} has {token.decimals} decimals
 *       </p>
 *     )
 *   );
 * }
 * ```
 */
export function useAssetMetadata(
  assetIds: readonly (AccountRef | null | undefined)[] = [],
): UseAssetMetadataResult {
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
