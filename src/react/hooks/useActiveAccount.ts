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
 * Gives the account that the app acts for: the signer's, or a local wallet that the user has chosen.
 *
 * Until one is selected, the signer's account is active, or else the first wallet that the hook saw. An
 * account with storage of its own counts as a contract, and is not offered.
 *
 * @category Accounts
 * @example
 * ```tsx
 * export function Switcher() {
 *   const { accountId, accountIds, select } = useActiveAccount();
 *   return accountIds.map((id) => (
 *     <button key={id} onClick={() => select(id)}>
 *       {id} {id === accountId && "(active)"}
 *     </button>
 *   ));
 * }
 * ```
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
