import { useMemo } from "react";
import { AccountCache } from "../../core/accounts/read";
import type { AccountHeader, HeaderEntry } from "../../driver";
import { useRead, type QueryState, type Read } from "../query";

/** Each list is sorted by id. */
export interface AccountsResult extends QueryState {
  accounts: AccountHeader[];
  /** Every account that is no faucet, contracts included. */
  wallets: AccountHeader[];
  faucets: AccountHeader[];
}

const accountsRead: Read<HeaderEntry[]> = {
  key: ["accounts"],
  topics: ["accounts"],
  read: (backend) => backend.part(AccountCache).list(),
};

/**
 * Every account in the store, also split into wallets and faucets.
 *
 * @example
 * const { wallets, faucets } = useAccounts();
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
