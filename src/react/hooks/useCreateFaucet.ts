import { createFaucet, type CreateFaucetOptions } from "../../core/accounts/create";
import type { Account } from "../../driver";
import { useAction, type ErrorState } from "../action";

/** A new faucet gets on chain with its first mint. */
export interface UseCreateFaucetResult extends ErrorState {
  createFaucet: (options: CreateFaucetOptions) => Promise<Account>;
  /** The one created last. */
  faucet: Account | null;
  isCreating: boolean;
}

/**
 * Creates a faucet, the account that issues a token.
 *
 * @example
 * const { createFaucet } = useCreateFaucet();
 * await createFaucet({ tokenSymbol: "GOLD", maxSupply: 1_000_000n });
 */
export function useCreateFaucet(): UseCreateFaucetResult {
  const [run, { result, isLoading, error, reset }] = useAction(createFaucet);
  return { createFaucet: run, faucet: result, isCreating: isLoading, error, reset };
}
