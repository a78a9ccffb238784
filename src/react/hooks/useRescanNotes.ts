import { useCallback, useState } from "react";
import { rescanNotes, type RescanOptions, type RescanProgress } from "../../core/notes/rescan";
import type { Miden } from "../../core/runtime/miden";
import { useAction, type ErrorState } from "../action";

/** A rescan looks through past blocks, and all that the transport still has. */
export interface UseRescanNotesResult extends ErrorState {
  rescan: (options?: RescanOptions) => Promise<RescanProgress>;
  progress: RescanProgress | null;
  isRescanning: boolean;
}

/**
 * Looks through past blocks and the transport for notes that the store has missed.
 *
 * @example
 * const { rescan, progress } = useRescanNotes();
 * await rescan({ fromBlock: 0 });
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
