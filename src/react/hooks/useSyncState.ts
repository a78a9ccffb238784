import { useState, useSyncExternalStore } from "react";
import type { SyncState } from "../../core/runtime/sync-loop";
import { useRuntime } from "../context";

export interface UseSyncStateResult extends Required<SyncState> {
  /** Resolves after a sync that began after the call. */
  sync: () => Promise<void>;
}

const FIELDS = ["syncHeight", "isSyncing", "lastSyncTime", "error", "transportError", "progress"] as const;

/**
 * Shows how far the store has synced with the chain, and whether syncing fails.
 *
 * A component renders only for the fields that it reads.
 *
 * @category Provider
 * @example
 * ```tsx
 * export function Sync() {
 *   const { syncHeight, error, sync } = useSyncState();
 *   return (
 *     <button onClick={sync}>
 *       {error ? error.shortMessage : `At block ${syncHeight}`}
 *     </button>
 *   );
 * }
 * ```
 */
export function useSyncState(): UseSyncStateResult {
  const { miden } = useRuntime();
  const store = miden.syncLoop.state;
  const [read] = useState(() => new Set<keyof SyncState>());
  const state = useSyncExternalStore(
    (onChange) =>
      store.subscribe((next, previous) => {
        if ([...read].some((field) => next[field] !== previous[field])) onChange();
      }),
    store.getState,
    store.getInitialState,
  );
  const result = { sync: miden.sync };
  for (const field of FIELDS) {
    const get = (): unknown => {
      // A field that nobody had read may have changed since this render.
      const value =
        read.has(field) || state === store.getInitialState() ? state[field] : store.getState()[field];
      read.add(field);
      return value;
    };
    Object.defineProperty(result, field, { enumerable: true, get });
  }
  return result as UseSyncStateResult;
}
