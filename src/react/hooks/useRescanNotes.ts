import { useCallback, useState } from "react";
import { rescanNotes, type RescanOptions, type RescanProgress } from "../../core/notes/rescan";
import type { Miden } from "../../core/runtime/miden";
import { useAction, type ErrorState } from "../action";

/** A rescan looks through past blocks, and all that the transport still has. */
export interface UseRescanNotesResult extends ErrorState {
  /** Searches, and gives how far it came and what it found. */
  rescan: (options?: RescanOptions) => Promise<RescanProgress>;
  /** How far the search has come, or null before the first. */
  progress: RescanProgress | null;
  /** Whether a search is running. */
  isRescanning: boolean;
}

/**
 * Looks through past blocks, and all that the transport still has, for notes that the store has missed.
 *
 * Use it after adding a tag, to find the notes that were sent under it earlier.
 *
 * @category Notes
 * @example
 * ```tsx
 * export function Search() {
 *   const { rescan, progress, isRescanning } = useRescanNotes();
 *   return (
 *     <button disabled={isRescanning} onClick={() => rescan()}>
 *       {progress
 *         ? `Found ${progress.found} up to block ${progress.block}`
 *         : "Search"}
 *     </button>
 *   );
 * }
 * ```
 */
export function useRescanNotes(): UseRescanNotesResult {
  const [progress, setProgress] = useState<RescanProgress | null>(null);
  const action = useCallback((miden: Miden, options?: RescanOptions) => {
    setProgress(null);
    const onProgress = (next: RescanProgress): void => {
      setProgress(next);
      options?.onProgress?.(next);
    };
    return rescanNotes(miden, { ...options, onProgress });
  }, []);
  const [rescan, { result, isLoading, error, reset }] = useAction(action);
  return { rescan, progress: isLoading || error ? progress : result, isRescanning: isLoading, error, reset };
}
