import { useCallback, useMemo } from "react";
import { withMetadata, type AssetBalance } from "../../core/accounts/assets";
import { parseAccountId, tryAccountId } from "../../core/runtime/ids";
import type { Account, AccountRef } from "../../driver";
import { amountOf } from "../../values/assets";
import { useRead, type QueryState } from "../query";
import { accountRead, useAssetMap } from "../reads";

/** Transactions count from when they are submitted. */
export interface AccountResult extends QueryState {
  /** Null if the store does not hold the account. */
  account: Account | null;
  assets: AssetBalance[];
  /** `0n` for an asset that the account does not hold. */
  getBalance: (assetId: AccountRef) => bigint;
  /** The store's state is not the chain's, so the balances are out of date and the account cannot transact. */
  isLocked: boolean;
  /** A wallet keeps the account and has not allowed silent reads, so the amounts are what this app has seen. */
  isEstimate: boolean;
}

/**
 * One account and its balances, kept up to date.
 *
 * @example
 * const { assets, getBalance } = useAccount(accountId);
 */
export function useAccount(accountId: AccountRef | null | undefined): AccountResult {
  const { data, ...state } = useRead((prefix) =>
    accountId ? accountRead(parseAccountId(accountId, "accountId", prefix)) : null,
  );
  const metadata = useAssetMap();
  const assets = useMemo(() => withMetadata(data?.assets ?? [], metadata), [data, metadata]);
  const getBalance = useCallback(
    (assetId: AccountRef): bigint => {
      const id = tryAccountId(assetId);
      return id && data ? amountOf(data.assets, id) : 0n;
    },
    [data],
  );
  return {
    account: data?.account ?? null,
    assets,
    getBalance,
    isLocked: !!data?.isLocked,
    isEstimate: !!data?.isEstimate,
    ...state,
  };
}
