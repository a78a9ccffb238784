import { useMemo } from "react";
import { refreshMetadata } from "../../core/accounts/assets";
import { dismissInterrupted, getInterrupted, type InterruptedCall } from "../../core/pipeline/interrupted";
import { useBound } from "../action";
import { useRead, type QueryState, type Read } from "../query";
import { useAssetMap } from "../reads";

/** The calls that were not sent, and a way to take one off the list. */
export interface UseInterruptedResult extends QueryState {
  /** Oldest first. */
  calls: InterruptedCall[];
  dismiss: (id: string) => Promise<void>;
}

const interruptedRead: Read<InterruptedCall[]> = {
  key: ["interrupted"],
  topics: ["calls"],
  read: ({ miden }) => getInterrupted(miden),
};

/**
 * Calls whose page went before anything was submitted, so that an app can say "not sent".
 *
 * @example
 * const { calls, dismiss } = useInterrupted();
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
