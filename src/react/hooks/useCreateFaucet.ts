import { createFaucet, type CreateFaucetOptions } from "../../core/accounts/create";
import type { Account } from "../../driver";
import { useAction, type ErrorState } from "../action";

/** A new faucet gets on chain with its first mint. */
export interface UseCreateFaucetResult extends ErrorState {
  /** Makes the faucet and its key in this browser. */
  createFaucet: (options: CreateFaucetOptions) => Promise<Account>;
  /** The faucet that was created last, or null. */
  faucet: Account | null;
  /** Whether a call is running. */
  isCreating: boolean;
}

/**
 * Creates a faucet, which is the account that issues a token. Its id is the token's id.
 *
 * A new faucet gets on chain with its first transaction.
 *
 * @category Accounts
 * @example
 * ```tsx
 * export function NewToken() {
 *   const { createFaucet, faucet } = useCreateFaucet();
 *   const create = () =>
 *     createFaucet({
 *       tokenSymbol: "TEA",
 *       decimals: 2,
 *       maxSupply: 1_000_000n,
 *       storageMode: "public",
 *     });
 *   return faucet ? (
 *     <p>TEA is {toBech32AccountId(faucet)}</p>
 *   ) : (
 *     <button onClick={create}>Create TEA</button>
 *   );
 * }
 * ```
 */
export function useCreateFaucet(): UseCreateFaucetResult {
  const [run, { result, isLoading, error, reset }] = useAction(createFaucet);
  return { createFaucet: run, faucet: result, isCreating: isLoading, error, reset };
}
