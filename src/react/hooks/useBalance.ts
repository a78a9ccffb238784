import { useStore } from "zustand";
import { AssetCache, KnownAssets } from "../../core/accounts/assets";
import { AccountCache, type AccountRef } from "../../core/accounts/read";
import { parseAccountId, parseFaucetId, tryAccountId } from "../../values/account-id";
import { formatAssetAmount } from "../../values/amounts";
import { amountOf } from "../../values/assets";
import { useRuntime } from "../context";
import { useRead, type QueryState } from "../query";

/** The options of `useBalance`. */
export interface UseBalanceOptions {
  accountId: AccountRef | null | undefined;
  assetId: AccountRef | null | undefined;
}

/** What `useBalance` returns. */
export interface UseBalanceResult extends QueryState {
  amount: bigint;
  /** In whole tokens, or in base units while `decimals` is unknown. */
  formatted: string;
  symbol: string | undefined;
  decimals: number | undefined;
  /** The store's state is not the chain's, so the amount is out of date and the account cannot transact. */
  isLocked: boolean;
}

/**
 * One account's balance of one token, with its symbol and decimals.
 *
 * @example
 * const { formatted, symbol } = useBalance({ accountId, assetId });
 */
export function useBalance({ accountId, assetId }: UseBalanceOptions): UseBalanceResult {
  const { data: { amount = 0n, isLocked = false } = {}, ...state } = useRead((prefix) => {
    if (!accountId || !assetId) return null;
    const account = parseAccountId(accountId, "accountId", prefix);
    const asset = parseFaucetId(assetId, "assetId", prefix);
    return {
      key: ["balance", account, asset],
      topics: [`account:${account}`],
      async read(backend) {
        await backend.part(AssetCache).ensure([asset]);
        const accounts = backend.part(AccountCache);
        return {
          amount: amountOf((await accounts.read(account))?.assets ?? [], asset),
          isLocked: await accounts.isLocked(account),
        };
      },
    };
  });
  const assets = useRuntime().miden.part(KnownAssets).state;
  const id = (assetId && tryAccountId(assetId)) || "";
  const symbol = useStore(assets, (map) => map.get(id)?.symbol);
  const decimals = useStore(assets, (map) => map.get(id)?.decimals);
  return { amount, formatted: formatAssetAmount(amount, decimals), symbol, decimals, isLocked, ...state };
}
