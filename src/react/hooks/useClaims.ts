import { useMemo } from "react";
import { refreshMetadata } from "../../core/accounts/assets";
import { getClaims, type OwnClaim } from "../../core/claims/create";
import { cancelClaim } from "../../core/claims/redeem";
import type { TransactionOptions, TransactionResult } from "../../core/pipeline/plan";
import { parseAccountId } from "../../core/runtime/ids";
import type { AccountRef } from "../../driver";
import { useBound } from "../action";
import { useRead, type QueryState } from "../query";
import { useAssetMap } from "../reads";

export interface UseClaimsResult extends QueryState {
  /** Newest first. */
  claims: OwnClaim[];
  /** Takes the funds back, unless someone has claimed them first. */
  cancel: (noteId: string, options?: TransactionOptions) => Promise<TransactionResult>;
}

/**
 * The claims that an account has made, with their codes, and a way to take one back.
 *
 * @example
 * const { claims, cancel } = useClaims({ accountId });
 * await cancel(claims[0].noteId);
 */
export function useClaims({ accountId }: { accountId: AccountRef | null | undefined }): UseClaimsResult {
  const { data, ...state } = useRead((prefix) => {
    if (!accountId) return null;
    const id = parseAccountId(accountId, "accountId", prefix);
    return {
      key: ["claims", id],
      topics: ["claims", "transactions"],
      read: ({ miden }) => getClaims(miden, { accountId: id }),
    };
  });
  const metadata = useAssetMap();
  const claims = useMemo(
    () => (data ?? []).map((each) => ({ ...each, assets: refreshMetadata(each.assets, metadata) })),
    [data, metadata],
  );
  return { claims, cancel: useBound(cancelClaim), ...state };
}
