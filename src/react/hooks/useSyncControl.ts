import { useStore } from "zustand";
import { useRuntime } from "../context";

/** A pause stops only the timer. Transactions and waits still sync. */
export interface UseSyncControlResult {
  /** Stops the timer, for every component. A sync under way finishes, and `sync()` still works. */
  pauseSync: () => void;
  /** Starts the timer again. */
  resumeSync: () => void;
  /** Whether the timer is stopped. */
  isPaused: boolean;
}

/**
 * Pauses and resumes the sync timer, for every component.
 *
 * A pause stops only the timer. Transactions and waits still sync.
 *
 * @category Provider
 * @example
 * ```tsx
 * export function Pause() {
 *   const { isPaused, pauseSync, resumeSync } = useSyncControl();
 *   return (
 *     <button onClick={isPaused ? resumeSync : pauseSync}>
 *       {isPaused ? "Resume" : "Pause"}
 *     </button>
 *   );
 * }
 * ```
 */
export function useSyncControl(): UseSyncControlResult {
  const { syncLoop } = useRuntime().miden;
  const isPaused = useStore(syncLoop.state, (state) => state.isPaused);
  return { pauseSync: syncLoop.pause, resumeSync: syncLoop.resume, isPaused };
}
