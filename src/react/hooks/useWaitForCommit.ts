import { waitForCommit, type WaitForCommitOptions } from "../../core/history/transactions";
import type { TransactionId } from "../../driver";
import { useBound } from "../action";

export interface UseWaitForCommitResult {
  /** It rejects on a timeout or a discard. */
  waitForCommit: (txId: string | TransactionId, options?: WaitForCommitOptions) => Promise<void>;
}

/**
 * Waits until a transaction is in a block.
 *
 * A transaction hook's `status` says the same without any waiting code.
 *
 * @category Transactions
 * @example
 * ```tsx
 * import { useState } from "react";
 *
 * export function Confirm({ transactionId }: { transactionId: string }) {
 *   const { waitForCommit } = useWaitForCommit();
 *   const [isFinal, setIsFinal] = useState(false);
 *   const wait = () =>
 *     waitForCommit(transactionId, { timeoutMs: 60_000 }).then(() =>
 *       setIsFinal(true),
 *     );
 *   return (
 *     <button onClick={wait}>
 *       {isFinal ? "It is final" : "Wait for its block"}
 *     </button>
 *   );
 * }
 * ```
 */
export function useWaitForCommit(): UseWaitForCommitResult {
  return { waitForCommit: useBound(waitForCommit) };
}
