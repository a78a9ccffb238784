import { useMemo } from "react";
import { AccountCache } from "../../core/accounts/read";
import type { AccountHeader, HeaderEntry } from "../../driver";
import { useRead, type QueryState, type Read } from "../query";

/** Each list is sorted by id. */
export interface AccountsResult extends QueryState {
  /** Every account in the store, sorted by id. */
  accounts: AccountHeader[];
  /** Every account that is no faucet, contracts included. */
  wallets: AccountHeader[];
  /** The accounts that issue tokens. */
  faucets: AccountHeader[];
}

const accountsRead: Read<HeaderEntry[]> = {
  key: ["accounts"],
  topics: ["accounts"],
  read: (backend) => backend.part(AccountCache).list(),
};

/**
 * Lists every account in the store, also split into wallets and faucets.
 *
 * @category Accounts
 * @example
 * ```tsx
 * export function Count() {
 *   const { wallets, faucets } = useAccounts();
 *   return (
 *     <p>
 *       {wallets.length} wallets and {faucets.length} faucets
 *     </p>
 *   );
 * }
 * ```
 */
export function useAccounts(): AccountsResult {
  const { data, ...state } = useRead(() => accountsRead);
  const lists = useMemo(() => {
    const headers = (entries: HeaderEntry[] = []): AccountHeader[] => entries.map(({ header }) => header);
    return {
      accounts: headers(data),
      wallets: headers(data?.filter(({ isFaucet }) => !isFaucet)),
      faucets: headers(data?.filter(({ isFaucet }) => isFaucet)),
    };
  }, [data]);
  return { ...lists, ...state };
}
