import { useCallback, useMemo } from "react";
import { withMetadata, type AssetBalance } from "../../core/accounts/assets";
import { parseAccountId, tryAccountId } from "../../core/runtime/ids";
import type { Account, AccountRef } from "../../driver";
import { amountOf } from "../../values/assets";
import { useRead, type QueryState } from "../query";
import { accountRead, useAssetMap } from "../reads";

/** Transactions count from when they are submitted. */
export interface AccountResult extends QueryState {
  /** The SDK's object. Null if the store does not hold the account. */
  account: Account | null;
  /** Every token that it holds, with its amount. A submitted transaction counts already. */
  assets: AssetBalance[];
  /** One token's amount in base units. It is `0n` for a token that the account does not hold. */
  getBalance: (assetId: AccountRef | null | undefined) => bigint;
  /** The store's state is not the chain's, so the balances are out of date and the account cannot transact. */
  isLocked: boolean;
  /** A wallet keeps the account and has not allowed silent reads, so the amounts are what this app has seen. */
  isEstimate: boolean;
}

/**
 * Shows one account with all its balances, and keeps them up to date.
 *
 * @param accountId - The account. Without one, the hook stays idle.
 * @category Accounts
 * @example
 * ```tsx
 * export function Holdings({ accountId }: { accountId: string | null }) {
 *   const { assets } = useAccount(accountId);
 *   return assets.map(({ assetId, amount, decimals, symbol }) => (
 *     <p key={assetId}>
 *       {formatAssetAmount(amount, decimals)} {symbol}
 *     </p>
 *   ));
 * }
 * ```
 */
export function useAccount(accountId: AccountRef | null | undefined): AccountResult {
  const { data, ...state } = useRead((prefix) =>
    accountId ? accountRead(parseAccountId(accountId, "accountId", prefix)) : null,
  );
  const metadata = useAssetMap();
  const assets = useMemo(() => withMetadata(data?.assets ?? [], metadata), [data, metadata]);
  const getBalance = useCallback(
    (assetId: AccountRef | null | undefined): bigint => {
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
