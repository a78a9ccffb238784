import { useMemo } from "react";
import { AccountCache } from "../../core/accounts/read";
import type { AccountHeader, HeaderEntry } from "../../core/types";
import { isFaucetId } from "../../values/account-id";
import { useRead, type QueryState, type Read } from "../query";

/** What `useAccounts` returns. */
export interface AccountsResult extends QueryState {
  accounts: AccountHeader[];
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
      wallets: headers(data?.filter(({ id }) => !isFaucetId(id))),
      faucets: headers(data?.filter(({ id }) => isFaucetId(id))),
    };
  }, [data]);
  return { ...lists, ...state };
}
