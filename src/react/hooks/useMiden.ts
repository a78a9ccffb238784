import { useMemo } from "react";
import { clientOf } from "../../core/client/client";
import { runExclusive, type RunExclusive } from "../../core/runtime/exclusive";
import type { MidenClient, TransactionProver } from "../../driver";
import { formats, loadedLine } from "../../drivers";
import type { SavedStore } from "../../platform/saved-stores";
import { useRuntime, useStatus } from "../context";

/** Whether the provider can be used, and its client once it can. */
export interface MidenState {
  client: MidenClient | null;
  isReady: boolean;
  isInitializing: boolean;
  error: Error | null;
}

/** It changes with the provider's status, and not with a sync. */
export interface UseMidenResult extends MidenState {
  /** Resolves after a sync that began after the call. */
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
  /** That of the installed SDK. Null until the provider has loaded that. */
  protocol?: "0.13" | "0.17" | null;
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
  // As text, since the settings are made anew with every render of the provider.
  const { primary, isConfigured } = miden.settings.provers;
  const prover = isConfigured ? JSON.stringify(primary) : null;
  return useMemo(() => {
    const { backend, ...status } = current;
    return {
      ...status,
      client: status.isReady && backend ? clientOf(backend) : null,
      protocol: backend || status.error ? loadedLine() : null,
      sync: miden.sync,
      retry: miden.retry,
      runExclusive: exclusive,
      prover: status.isReady && prover ? formats().toObject("prover", miden.settings.provers.primary) : null,
    };
  }, [current, miden, exclusive, prover]);
}
