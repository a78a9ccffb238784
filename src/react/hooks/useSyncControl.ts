import { useStore } from "zustand";
import { useRuntime } from "../context";

/** A pause stops only the timer. Transactions and waits still sync. */
export interface UseSyncControlResult {
  /** Stops the timer, for every component. A sync under way finishes, and `sync()` still works. */
  pauseSync: () => void;
  resumeSync: () => void;
  isPaused: boolean;
}

/**
 * Pauses and resumes the sync timer, for every component.
 *
 * @example
 * const { pauseSync, resumeSync, isPaused } = useSyncControl();
 */
export function useSyncControl(): UseSyncControlResult {
  const { syncLoop } = useRuntime().miden;
  const isPaused = useStore(syncLoop.state, (state) => state.isPaused);
  return { pauseSync: syncLoop.pause, resumeSync: syncLoop.resume, isPaused };
}
