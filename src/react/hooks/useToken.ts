import { useMemo } from "react";
import { unitsOf, type Token } from "../../core/accounts/token";
import { tryAccountId } from "../../core/runtime/ids";
import type { AccountRef } from "../../driver";
import type { QueryState } from "../query";
import { useAssetMetadata } from "./useAssetMetadata";

/** While it is loading, `format` gives "" rather than an amount in the wrong units. */
export interface UseTokenResult extends Omit<Token, "assetId">, QueryState {
  /** In hex. Missing while no token is given. */
  assetId?: string;
}

/**
 * One token's metadata, and its amounts to and from text.
 *
 * @example
 * const gold = useToken(assetId);
 * await send({ from, to, assetId, amount: gold.parse("1.5") });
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
