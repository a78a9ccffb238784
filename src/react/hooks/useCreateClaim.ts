import { createClaim, type CreateClaimOptions, type CreateClaimResult } from "../../core/claims/create";
import { useTransactionAction, type TransactionState } from "../action";

export interface UseCreateClaimResult extends TransactionState<CreateClaimResult> {
  /** Resolves once submitted, with the code that holds the funds. */
  createClaim: (options: CreateClaimOptions) => Promise<CreateClaimResult>;
}

/**
 * Locks funds to a secret code instead of an account, so that you can pay by link or QR code.
 *
 * See `docs/guides/claims.md`.
 *
 * @category Payments
 * @example
 * ```tsx
 * export function Gift({ from, assetId }: { from: string; assetId: string }) {
 *   const { createClaim, result } = useCreateClaim();
 *   if (result) return <p>Share {`${location.origin}/#${result.code}`}</p>;
 *   return (
 *     <button onClick={() => createClaim({ from, assetId, amount: 25n })}>
 *       Make a link
 *     </button>
 *   );
 * }
 * ```
 */
export function useCreateClaim(): UseCreateClaimResult {
  const [run, state] = useTransactionAction(createClaim);
  return { createClaim: run, ...state };
}
