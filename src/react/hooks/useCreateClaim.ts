import { createClaim, type CreateClaimOptions, type CreateClaimResult } from "../../core/claims/create";
import { useTransactionAction, type TransactionState } from "../action";

export interface UseCreateClaimResult extends TransactionState<CreateClaimResult> {
  /** Resolves once submitted, with the code that holds the funds. */
  createClaim: (options: CreateClaimOptions) => Promise<CreateClaimResult>;
}

/**
 * Locks funds to a secret instead of an account, and gives a code for a link or a QR code.
 *
 * @example
 * const { createClaim } = useCreateClaim();
 * const { code } = await createClaim({ from, assetId, amount: 25n });
 */
export function useCreateClaim(): UseCreateClaimResult {
  const [run, state] = useTransactionAction(createClaim);
  return { createClaim: run, ...state };
}
