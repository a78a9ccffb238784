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
  /** The account's claims with their codes, newest first. */
  claims: OwnClaim[];
  /** Takes the funds back, unless someone has claimed them first. */
  cancel: (noteId: string, options?: TransactionOptions) => Promise<TransactionResult>;
}

/**
 * Lists the claims that an account has made, and takes one back.
 *
 * See `docs/guides/claims.md`.
 *
 * @category Payments
 * @example
 * ```tsx
 * export function Links({ accountId }: { accountId: string | null }) {
 *   const { claims, cancel } = useClaims({ accountId });
 *   return claims.map(({ noteId, status }) => (
 *     <button
 *       key={noteId}
 *       disabled={status !== "open"}
 *       onClick={() => cancel(noteId)}
 *     >
 *       Cancel ({status})
 *     </button>
 *   ));
 * }
 * ```
 */
export function useClaims({
  accountId,
}: {
  /** The account that made the claims. Without one, the hook stays idle. */
  accountId: AccountRef | null | undefined;
}): UseClaimsResult {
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
