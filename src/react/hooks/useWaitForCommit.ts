import { waitForCommit, type WaitForCommitOptions } from "../../core/transactions/history";
import type { TransactionId } from "../../core/types";
import { useBound } from "../action";

/** What `useWaitForCommit` returns. */
export interface UseWaitForCommitResult {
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
