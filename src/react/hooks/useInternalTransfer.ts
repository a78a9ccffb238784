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
  /** Moves funds to one account. It resolves once that has consumed its note. */
  transfer: (options: InternalTransferOptions) => Promise<InternalTransferResult>;
  /** Moves them through several, at one proof for each account, and gives a result for each hop. */
  transferChain: (options: InternalTransferChainOptions) => Promise<InternalTransferResult[]>;
}

const begin = (miden: Miden, { start, ...options }: Call): Promise<Outcome> => start(miden, options);

/**
 * Moves funds between accounts of this store: it sends a note, and consumes it for its recipient.
 *
 * If a later step fails, the error's `outcome` is `"partial"` and the note waits. Repeating the call with
 * its `idempotencyKey` finishes it.
 *
 * @category Payments
 * @example
 * ```tsx
 * type Props = { from: string; to: string; assetId: string };
 *
 * export function Save({ from, to, assetId }: Props) {
 *   const { transfer, stage } = useInternalTransfer();
 *   return (
 *     <button onClick={() => transfer({ from, to, assetId, amount: 30n })}>
 *       Save ({stage})
 *     </button>
 *   );
 * }
 * ```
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
