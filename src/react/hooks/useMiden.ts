import { useMemo } from "react";
import { clientOf } from "../../core/client/client";
import { runExclusive, type RunExclusive } from "../../core/runtime/exclusive";
import type { MidenClient, TransactionProver } from "../../driver";
import { formats, loadedLine } from "../../drivers";
import type { HookError } from "../../values/errors";
import type { SavedStore } from "../../platform/saved-stores";
import { useRuntime, useStatus } from "../context";

/** Whether the provider can be used, and its client once it can. */
export interface MidenState {
  /** The SDK's client, or null until the provider is ready. */
  client: MidenClient | null;
  /** Whether the store is open. The first sync may still be running. */
  isReady: boolean;
  /** Whether the provider is starting. */
  isInitializing: boolean;
  /** Why the provider cannot start, or cannot use its node. */
  error: HookError | null;
}

/** It changes with the provider's status, and not with a sync. */
export interface UseMidenResult extends MidenState {
  /** Resolves after a sync that began after the call. */
  sync: () => Promise<void>;
  /** Starts again after a failure. */
  retry: () => Promise<void>;
  /** Runs a function with the sync timer stopped, and with no other such function running in any tab. */
  runExclusive: RunExclusive;
  /** The SDK's object for the configured prover. Null unless one is configured. */
  prover: TransactionProver | null;
  /** The id of the signer's account, in hex. Null without a signer. */
  signerAccountId: string | null;
  /** Whether the signer is connected. Null without a signer. */
  signerConnected: boolean | null;
  /** Set when start-up found a store too old for this SDK and saved a copy of it. */
  savedStore: SavedStore | null;
  /** The protocol of the installed SDK. Null until the provider has loaded that. */
  protocol?: "0.13" | "0.17" | null;
}

/**
 * Tells whether the provider is ready, and gives ways to sync and to start again.
 *
 * The result changes with the provider's status, and not with each sync.
 *
 * Actions and client calls work inside `runExclusive`. To enter it again after an `await`, use the function
 * that it passes to yours: a browser cannot tell that call from a concurrent one, so the outer
 * `runExclusive` would wait for itself.
 *
 * @category Provider
 * @example
 * ```tsx
 * export function Status() {
 *   const { isReady, error, retry } = useMiden();
 *   if (error)
 *     return <button onClick={retry}>{error.shortMessage} Try again</button>;
 *   return <p>{isReady ? "Ready" : "Starting…"}</p>;
 * }
 * ```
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
