import { useStore } from "zustand";
import { AssetCache, KnownAssets } from "../../core/accounts/assets";
import { earlyBalance } from "../../core/accounts/early";
import { readHolding } from "../../core/accounts/holdings";
import { parseAccountId, parseFaucetId, tryAccountId } from "../../core/runtime/ids";
import type { AccountRef } from "../../driver";
import { formatAssetAmount } from "../../values/amounts";
import { amountOf } from "../../values/assets";
import { useRuntime } from "../context";
import { useEarly } from "../early";
import { useRead, type QueryState } from "../query";

/** The hook stays idle while either is missing. */
export interface UseBalanceOptions {
  /** Whose balance to show. Without one, the hook stays idle. */
  accountId: AccountRef | null | undefined;
  /** The token, by its faucet's id. Without one, the hook stays idle. */
  assetId: AccountRef | null | undefined;
}

/** Transactions count from when they are submitted. */
export interface UseBalanceResult extends QueryState {
  /** The balance in base units. A submitted transaction counts already. */
  amount: bigint;
  /**
   * The same in whole tokens, as text. It is empty, with `isLoading`, while the node has yet to give the
   * decimals. For someone else's private faucet it is in base units, unless `config.tokens` gives them.
   */
  formatted: string;
  /** The token's short name, if it is known. */
  symbol: string | undefined;
  /** The token's decimals, if they are known. */
  decimals: number | undefined;
  /** The store's state is not the chain's, so the amount is out of date and the account cannot transact. */
  isLocked: boolean;
  /** A wallet keeps the account and has not allowed silent reads, so the amount is what this app has seen. */
  isEstimate: boolean;
}

/**
 * Shows one account's balance of one token, with its symbol and decimals.
 *
 * On a return visit the balance shows before the SDK has loaded, if this browser has shown it before and the
 * node has confirmed that it is on the store's chain. A `loadingComponent` would hide that. The metadata of
 * someone else's public faucet is fetched once for each page load.
 *
 * @category Tokens
 * @example
 * ```tsx
 * type Props = { accountId: string | null; assetId: string };
 *
 * export function Balance({ accountId, assetId }: Props) {
 *   const { formatted, symbol, isLoading } = useBalance({ accountId, assetId });
 *   return <p>{isLoading ? "…" : `${formatted} ${symbol ?? ""}`}</p>;
 * }
 * ```
 */
export function useBalance({ accountId, assetId }: UseBalanceOptions): UseBalanceResult {
  const { data, ...state } = useRead((prefix) => {
    if (!accountId || !assetId) return null;
    const account = parseAccountId(accountId, "accountId", prefix);
    const asset = parseFaucetId(assetId, "assetId", prefix);
    return {
      key: ["balance", account, asset],
      topics: [`account:${account}`],
      async read(backend) {
        await backend.part(AssetCache).ensure([backend.faucetId(asset, "assetId")]);
        const { assets, isLocked, isEstimate } = await readHolding(backend, account);
        return { amount: amountOf(assets, asset), isLocked, isEstimate };
      },
    };
  });
  const [holder, token] = [tryAccountId(accountId), tryAccountId(assetId)];
  const early = useEarly(state.isLoading ? `${holder}/${token}` : null, (miden) =>
    earlyBalance(miden, holder!, token!),
  );
  const { amount = 0n, isLocked = false, isEstimate = false } = data ?? early ?? {};
  const { state: assets, awaited } = useRuntime().miden.part(KnownAssets);
  const id = token ?? "";
  const symbol = useStore(assets, (map) => map.get(id)?.symbol);
  const decimals = useStore(assets, (map) => map.get(id)?.decimals);
  const lacksDecimals = useStore(awaited, (ids) => !!ids[id] && decimals === undefined);
  return {
    amount,
    formatted: lacksDecimals && amount > 0n ? "" : formatAssetAmount(amount, decimals),
    symbol,
    decimals,
    isLocked,
    isEstimate,
    ...state,
    isLoading: (state.isLoading && !early) || (lacksDecimals && !!data),
  };
}
