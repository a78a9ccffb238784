import { getActiveAccount, selectAccount, type ActiveAccount } from "../../core/sessions/active-account";
import type { AccountRef } from "../../driver";
import { useBound } from "../action";
import { useStatus } from "../context";
import { useRead, type QueryState } from "../query";

export interface UseActiveAccountResult extends ActiveAccount, QueryState {
  /** It holds for every tab, and after a reload. */
  select: (accountId: AccountRef) => Promise<void>;
}

const NONE: ActiveAccount = { accountId: null, accountIds: [] };

/**
 * The account that the app acts for: the signer's, or a local wallet that the user has chosen.
 *
 * @example
 * const { accountId, accountIds, select } = useActiveAccount();
 */
export function useActiveAccount(): UseActiveAccountResult {
  const signerAccountId = useStatus((status) => status.signerAccountId);
  const { data = NONE, ...state } = useRead(() => ({
    key: ["active-account", signerAccountId],
    topics: ["active", "accounts", "sessions"],
    read: ({ miden }) => getActiveAccount(miden),
  }));
  return { ...data, select: useBound(selectAccount), ...state };
}
