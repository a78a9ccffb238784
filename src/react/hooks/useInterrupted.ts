import { useMemo } from "react";
import { refreshMetadata } from "../../core/accounts/assets";
import { dismissInterrupted, getInterrupted, type InterruptedCall } from "../../core/pipeline/interrupted";
import { useBound } from "../action";
import { useRead, type QueryState, type Read } from "../query";
import { useAssetMap } from "../reads";

/** The calls that were not sent, and a way to take one off the list. */
export interface UseInterruptedResult extends QueryState {
  /** The calls that were not sent, oldest first. */
  calls: InterruptedCall[];
  /** Takes a call off the list. */
  dismiss: (id: string) => Promise<void>;
}

const interruptedRead: Read<InterruptedCall[]> = {
  key: ["interrupted"],
  topics: ["calls"],
  read: ({ miden }) => getInterrupted(miden),
};

/**
 * Lists the calls that a reload cut off before anything was submitted, so that the app can say "not sent".
 *
 * Such a call has paid nothing and never will. See `docs/guides/errors.md`.
 *
 * @category Transactions
 * @example
 * ```tsx
 * export function NotSent() {
 *   const { calls, dismiss } = useInterrupted();
 *   return calls.map(({ id, action }) => (
 *     <button key={id} onClick={() => dismiss(id)}>
 *       Your {action} did not go through. Dismiss
 *     </button>
 *   ));
 * }
 * ```
 */
export function useInterrupted(): UseInterruptedResult {
  const { data, ...state } = useRead(() => interruptedRead);
  const metadata = useAssetMap();
  const calls = useMemo(
    () => (data ?? []).map((call) => ({ ...call, assets: refreshMetadata(call.assets, metadata) })),
    [data, metadata],
  );
  return { calls, dismiss: useBound(dismissInterrupted), ...state };
}
