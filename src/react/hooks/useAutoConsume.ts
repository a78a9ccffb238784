import { useEffect, useState } from "react";
import { autoConsume, type AutoConsumeOptions } from "../../core/payments/auto-consume";
import { tryAccountId } from "../../core/runtime/ids";
import type { AccountRef } from "../../driver";
import { useLatest, useRuntime, useStatus } from "../context";

/** Nothing is consumed without an account, or with `enabled: false`. */
export interface UseAutoConsumeOptions extends Pick<AutoConsumeOptions, "filter" | "onConsumed"> {
  accountId: AccountRef | null | undefined;
  enabled?: boolean;
}

export interface UseAutoConsumeResult {
  /** Whether this component has a transaction under way. */
  isConsuming: boolean;
  /** The last failure. Its notes are tried again later. */
  error: Error | null;
}

const IDLE: UseAutoConsumeResult = { isConsuming: false, error: null };

/**
 * Consumes an account's notes as they arrive, if they do nothing but add to it.
 *
 * @example
 * const { isConsuming, error } = useAutoConsume({ accountId });
 */
export function useAutoConsume(options: UseAutoConsumeOptions): UseAutoConsumeResult {
  const { miden } = useRuntime();
  const isEnabled = useStatus((status) => status.isReady) && options.enabled !== false;
  const latest = useLatest(options);
  const [state, setState] = useState(IDLE);
  const accountId =
    typeof options.accountId === "string" ? options.accountId : tryAccountId(options.accountId);

  useEffect(() => {
    if (!isEnabled || !accountId) return undefined;
    const stop = autoConsume(miden, {
      accountId,
      filter: (note) => latest.current.filter?.(note) ?? true,
      onBusy: (isConsuming) => setState(({ error }) => ({ isConsuming, error: isConsuming ? null : error })),
      onError: (error) => setState((current) => ({ ...current, error })),
      onConsumed: (noteIds, transactionId) => latest.current.onConsumed?.(noteIds, transactionId),
    });
    return () => {
      stop();
      setState(IDLE);
    };
  }, [miden, accountId, isEnabled, latest]);
  return state;
}
