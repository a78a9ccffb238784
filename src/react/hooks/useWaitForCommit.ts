import { waitForCommit, type WaitForCommitOptions } from "../../core/transactions/history";
import type { TransactionId } from "../../core/types";
import { useBound } from "../action";

export interface UseWaitForCommitResult {
  waitForCommit: (txId: string | TransactionId, options?: WaitForCommitOptions) => Promise<void>;
}

export function useWaitForCommit(): UseWaitForCommitResult {
  return { waitForCommit: useBound(waitForCommit) };
}
