import { createFaucet, type CreateFaucetOptions } from "../../core/accounts/create";
import type { Account } from "../../core/types";
import { useAction, type ErrorState } from "../action";

export interface UseCreateFaucetResult extends ErrorState {
  createFaucet: (options: CreateFaucetOptions) => Promise<Account>;
  faucet: Account | null;
  isCreating: boolean;
}

export function useCreateFaucet(): UseCreateFaucetResult {
  const [run, { result, isLoading, error, reset }] = useAction(createFaucet);
  return { createFaucet: run, faucet: result, isCreating: isLoading, error, reset };
}
