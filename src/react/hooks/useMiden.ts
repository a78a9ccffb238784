import { useMemo } from "react";
import { clientOf, proverOf, type MidenClient } from "../../core/client/client";
import { runExclusive, type RunExclusive } from "../../core/runtime/exclusive";
import type { SavedStore, TransactionProver } from "../../core/types";
import { useRuntime, useStatus } from "../context";

/** Whether the provider can be used, and its client once it can. */
export interface MidenState {
  client: MidenClient | null;
  isReady: boolean;
  isInitializing: boolean;
  error: Error | null;
}

/** What `useMiden` returns. */
export interface UseMidenResult extends MidenState {
  sync: () => Promise<void>;
  /** Starts again after a failure. */
  retry: () => Promise<void>;
  runExclusive: RunExclusive;
  /** Null unless one is configured. */
  prover: TransactionProver | null;
  /** Hex. */
  signerAccountId: string | null;
  /** Null when there is no signer. */
  signerConnected: boolean | null;
  /** Set when start-up found a store too old for this SDK and saved a copy of it. */
  savedStore: SavedStore | null;
}

/**
 * The provider's status, its client, and ways to sync and to start again.
 *
 * @example
 * const { isReady, error, retry } = useMiden();
 */
export function useMiden(): UseMidenResult {
  const { miden } = useRuntime();
  const current = useStatus((status) => status);
  const exclusive = useMemo((): RunExclusive => (work) => runExclusive(miden, work), [miden]);
  const { primary, isConfigured } = miden.settings.provers;
  return useMemo(() => {
    const { backend, ...status } = current;
    return {
      ...status,
      client: status.isReady && backend ? clientOf(backend) : null,
      sync: miden.sync,
      retry: miden.retry,
      runExclusive: exclusive,
      prover: status.isReady ? proverOf({ primary, isConfigured }) : null,
    };
  }, [current, miden, exclusive, isConfigured, primary]);
}
