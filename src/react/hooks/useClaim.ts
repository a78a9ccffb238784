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
import { useRead, type QueryState } from "../query";
import { useAssetMap } from "../reads";

/**  `isLoading` and `error` cover both reading the code and claiming it. */
export interface UseClaimResult
  extends Omit<TransactionState<TransactionResult>, "status">, Pick<QueryState, "refetch"> {
  /** `"pending"` also while there is no sound code, or the chain has not answered. */
  status: ClaimStatus;
  /** What other transaction hooks call `status`. */
  transactionStatus?: TransactionStatus | null;
  assets: AssetBalance[];
  /** An address. */
  sender: string | null;
  noteId: string | null;
  /** Set if `claim` needs a secret. */
  secretHash: WordValue | null;
  cancelHeight: number | null;
  claim: (options: ClaimOptions) => Promise<TransactionResult>;
}

/**
 * What a claim's code is worth and whether it is open, without an account, and a way to claim it. The code may stand
 * in a whole link.
 *
 * @example
 * const { status, assets, claim } = useClaim(location.hash);
 * await claim({ accountId });
 */
export function useClaim(code: string | null | undefined): UseClaimResult {
  // The code is a secret, so the query is known by a number.
  const token = useMemo(() => (code ? Math.random() : null), [code]);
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
