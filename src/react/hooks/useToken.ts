import { useMemo } from "react";
import { unitsOf, type Token } from "../../core/accounts/token";
import { tryAccountId } from "../../core/runtime/ids";
import type { AccountRef } from "../../driver";
import type { QueryState } from "../query";
import { useAssetMetadata } from "./useAssetMetadata";

/** While it is loading, `format` gives "" rather than an amount in the wrong units. */
export interface UseTokenResult extends Omit<Token, "assetId">, QueryState {
  /** The faucet's id, in hex. It is missing while no token is given. */
  assetId?: string;
}

/**
 * Gives one token's metadata, and turns its amounts into text and back.
 *
 * While it is loading, `format` gives `""` rather than an amount in the wrong units. A token's name,
 * description, logo and link are its owner's words, and anyone can call a token anything, so show them as
 * text.
 *
 * @param assetId - The token, by its faucet's id. Without one, the hook stays idle.
 * @category Tokens
 * @example
 * ```tsx
 * export function Price({ assetId }: { assetId: string }) {
 *   const { format, symbol } = useToken(assetId);
 *   return (
 *     <p>
 *       It costs {format(250n)} {symbol}
 *     </p>
 *   );
 * }
 * ```
 */
export function useToken(assetId: AccountRef | null | undefined): UseTokenResult {
  const { assetMetadata, ...state } = useAssetMetadata(assetId ? [assetId] : []);
  const id = tryAccountId(assetId) ?? undefined;
  const metadata = id && assetMetadata.get(id);
  const decimals = metadata?.decimals;
  const isLoading = !!id && state.isLoading && decimals === undefined;
  const units = useMemo(
    () => ({ ...unitsOf(decimals), ...(isLoading && { format: () => "" }) }),
    [decimals, isLoading],
  );
  return { assetId: id, ...metadata, ...units, ...state, isLoading };
}
