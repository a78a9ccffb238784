import { useCallback, useEffect, useMemo } from "react";
import { refreshMetadata, type AssetBalance } from "../../core/accounts/assets";
import { decodeCode } from "../../core/claims/code";
import { claim, getClaim, type ClaimOptions } from "../../core/claims/redeem";
import type { ClaimStatus } from "../../core/claims/status";
import type { TransactionResult } from "../../core/pipeline/plan";
import type { Miden } from "../../core/runtime/miden";
import type { MidenError } from "../../values/errors";
import type { TransactionStatus } from "../../values/statuses";
import type { WordValue } from "../../values/words";
import { useTransactionAction, type TransactionState } from "../action";
import { uniqueName } from "../context";
import { useRead, type QueryState } from "../query";
import { useAssetMap } from "../reads";

/**  `isLoading` and `error` cover both reading the code and claiming it. */
export interface UseClaimResult
  extends Omit<TransactionState<TransactionResult>, "status">, Pick<QueryState, "refetch"> {
  /**
   * Whether the funds are there. It is `"pending"` also while there is no sound code, or the chain has not
   * answered.
   */
  status: ClaimStatus;
  /** Where the claiming transaction stands on chain. Other hooks call this `status`. */
  transactionStatus?: TransactionStatus | null;
  /** What the code says that it holds. This is money only while `status` is `"open"`. */
  assets: AssetBalance[];
  /** The address of the account that made the claim. */
  sender: string | null;
  /** The note that holds the funds. */
  noteId: string | null;
  /** Set if `claim` needs a secret. */
  secretHash: WordValue | null;
  /** The block from which its sender can cancel. */
  cancelHeight: number | null;
  /** Takes the funds into an account. It resolves once submitted. */
  claim: (options: ClaimOptions) => Promise<TransactionResult>;
}

/**
 * Shows what a claim's code is worth and whether it is still open, and claims it.
 *
 * Reading a claim needs no account. `isLoading` and `error` cover both the reading and the claiming. See
 * `docs/guides/claims.md`.
 *
 * @param code - The code, alone or in a whole link. Without one, the hook stays idle.
 * @category Payments
 * @example
 * ```tsx
 * type Props = { code: string; accountId: string };
 *
 * export function Redeem({ code, accountId }: Props) {
 *   const { status, claim } = useClaim(code);
 *   return (
 *     <button disabled={status !== "open"} onClick={() => claim({ accountId })}>
 *       Claim ({status})
 *     </button>
 *   );
 * }
 * ```
 */
export function useClaim(code: string | null | undefined): UseClaimResult {
  // The code is a secret, so the query is known by a number.
  const token = useMemo(() => (code ? uniqueName() : null), [code]);
  const refusal = useMemo(() => {
    try {
      return void (code && decodeCode(code));
    } catch (error) {
      return error as MidenError;
    }
  }, [code]);
  const { data, ...query } = useRead(() => {
    if (!code) return null;
    if (refusal) throw refusal;
    return {
      key: ["claim", token],
      topics: ["claims", "transactions"],
      read: ({ miden }) => getClaim(miden, code),
    };
  });
  const [run, state] = useTransactionAction(
    useCallback((miden: Miden, options: ClaimOptions) => claim(miden, code ?? "", options), [code]),
  );
  const { reset } = state;
  useEffect(() => reset, [code, reset]);
  const metadata = useAssetMap();
  const assets = useMemo(() => refreshMetadata(data?.assets ?? [], metadata), [data, metadata]);
  const {
    status = "pending",
    sender = null,
    noteId = null,
    secretHash = null,
    cancelHeight = null,
  } = data ?? {};
  return {
    ...state,
    transactionStatus: state.status,
    status,
    assets,
    sender,
    noteId,
    secretHash,
    cancelHeight,
    claim: run,
    isLoading: state.isLoading || query.isLoading,
    error: state.error ?? query.error,
    refetch: query.refetch,
  };
}
