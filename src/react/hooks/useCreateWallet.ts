import { createWallet, type CreateWalletOptions } from "../../core/accounts/create";
import type { Account } from "../../driver";
import { useAction, type ErrorState } from "../action";

/** A new wallet gets on chain with its first transaction. */
export interface UseCreateWalletResult extends ErrorState {
  createWallet: (options?: CreateWalletOptions) => Promise<Account>;
  /** The one created last. */
  wallet: Account | null;
  isCreating: boolean;
}

/**
 * Creates a wallet and its key. It gets on chain with its first transaction.
 *
 * @example
 * const { createWallet } = useCreateWallet();
 * await createWallet({ authScheme: "ecdsa" });
 */
export function useCreateWallet(): UseCreateWalletResult {
  const [run, { result, isLoading, error, reset }] = useAction(createWallet);
  return { createWallet: run, wallet: result, isCreating: isLoading, error, reset };
}
