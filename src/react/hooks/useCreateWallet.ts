import { createWallet, type CreateWalletOptions } from "../../core/accounts/create";
import type { Account } from "../../driver";
import { useAction, type ErrorState } from "../action";

/** A new wallet gets on chain with its first transaction. */
export interface UseCreateWalletResult extends ErrorState {
  /** Makes the wallet and its key in this browser. */
  createWallet: (options?: CreateWalletOptions) => Promise<Account>;
  /** The wallet that was created last, or null. */
  wallet: Account | null;
  /** Whether a call is running. */
  isCreating: boolean;
}

/**
 * Creates a wallet, which is an account that holds tokens, and its key.
 *
 * Each call makes another wallet, unless it has a `label` and `reuse: true`. A new wallet gets on chain with
 * its first transaction.
 *
 * @category Accounts
 * @example
 * ```tsx
 * export function SignUp() {
 *   const { createWallet, wallet, isCreating } = useCreateWallet();
 *   if (wallet) return <p>Your address is {toBech32AccountId(wallet)}</p>;
 *   return (
 *     <button
 *       disabled={isCreating}
 *       onClick={() =>
 *         createWallet({ authScheme: "ecdsa", label: "Main", reuse: true })
 *       }
 *     >
 *       Create my wallet
 *     </button>
 *   );
 * }
 * ```
 */
export function useCreateWallet(): UseCreateWalletResult {
  const [run, { result, isLoading, error, reset }] = useAction(createWallet);
  return { createWallet: run, wallet: result, isCreating: isLoading, error, reset };
}
