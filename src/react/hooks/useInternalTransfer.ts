import { useCallback } from "react";
import {
  internalTransfer,
  internalTransferChain,
  type InternalTransferChainOptions,
  type InternalTransferOptions,
  type InternalTransferResult,
} from "../../core/payments/internal-transfer";
import type { TransactionOptions } from "../../core/pipeline/plan";
import type { Miden } from "../../core/runtime/miden";
import { useTransactionAction, type TransactionState } from "../action";

type Outcome = InternalTransferResult | InternalTransferResult[];
type Call = TransactionOptions & { start: (miden: Miden, options: TransactionOptions) => Promise<Outcome> };

/** Both resolve once the last recipient has consumed its note. */
export interface UseInternalTransferResult extends TransactionState<Outcome> {
  transfer: (options: InternalTransferOptions) => Promise<InternalTransferResult>;
  transferChain: (options: InternalTransferChainOptions) => Promise<InternalTransferResult[]>;
}

const begin = (miden: Miden, { start, ...options }: Call): Promise<Outcome> => start(miden, options);

/**
 * Moves funds between accounts of this store: it sends a note, and consumes it for its recipient.
 *
 * @example
 * const { transfer } = useInternalTransfer();
 * await transfer({ from, to, assetId, amount: 30n });
 */
export function useInternalTransfer(): UseInternalTransferResult {
  const [run, state] = useTransactionAction(begin, (hops) => [hops].flat().at(-1)!.consumeTransactionId);
  return {
    transfer: useCallback(
      (options) =>
        run({ ...options, start: internalTransfer as Call["start"] }) as Promise<InternalTransferResult>,
      [run],
    ),
    transferChain: useCallback(
      (options) =>
        run({ ...options, start: internalTransferChain as Call["start"] }) as Promise<
          InternalTransferResult[]
        >,
      [run],
    ),
    ...state,
  };
}
