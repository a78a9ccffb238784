import { waitForCommit, type WaitForCommitOptions } from "../../core/history/transactions";
import type { TransactionId } from "../../driver";
import { useBound } from "../action";

export interface UseWaitForCommitResult {
  /** It rejects on a timeout or a discard. */
  waitForCommit: (txId: string | TransactionId, options?: WaitForCommitOptions) => Promise<void>;
}

/**
 * Waits until a transaction is in a block. It rejects on a timeout or a discard.
 *
 * @example
 * const { waitForCommit } = useWaitForCommit();
 * await waitForCommit(txId, { timeoutMs: 60_000 });
 */
export function useWaitForCommit(): UseWaitForCommitResult {
  return { waitForCommit: useBound(waitForCommit) };
}
