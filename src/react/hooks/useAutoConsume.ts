import { useEffect, useState } from "react";
import { autoConsume, type AutoConsumeOptions } from "../../core/payments/auto-consume";
import { tryAccountId } from "../../core/runtime/ids";
import type { AccountRef } from "../../driver";
import type { HookError } from "../../values/errors";
import { useLatest, useRuntime, useStatus } from "../context";

/** Nothing is consumed without an account, or with `enabled: false`. */
export interface UseAutoConsumeOptions extends Pick<AutoConsumeOptions, "filter" | "onConsumed"> {
  /** The account that receives. Without one, the hook stays idle. */
  accountId: AccountRef | null | undefined;
  /**
   * With `false`, nothing is consumed.
   * @defaultValue `true`
   */
  enabled?: boolean;
}

export interface UseAutoConsumeResult {
  /** Whether this component has a transaction under way. */
  isConsuming: boolean;
  /** The last failure. Its notes are tried again later. */
  error: HookError | null;
}

const IDLE: UseAutoConsumeResult = { isConsuming: false, error: null };

/**
 * Consumes an account's notes as they arrive, so that a payment counts without a click.
 *
 * It takes each note once, across components and tabs. It takes only notes that do nothing but add to the
 * account, so never a swap offer or a recall. A note that fails is retried alone after 2, 4, 8 … syncs, and
 * blocks no other. After a declined prompt the notes wait 10 minutes, then 20, and so on. A remount or a
 * reload shortens neither wait.
 *
 * @category Payments
 * @example
 * ```tsx
 * type Props = { accountId: string | null; assetId: string };
 *
 * export function Till({ accountId, assetId }: Props) {
 *   const { isConsuming } = useAutoConsume({ accountId });
 *   const { formatted } = useBalance({ accountId, assetId });
 *   return <p>{isConsuming ? "Receiving…" : `Balance: ${formatted}`}</p>;
 * }
 * ```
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
