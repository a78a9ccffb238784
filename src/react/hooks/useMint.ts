import { mint, type MintOptions } from "../../core/payments/mint";
import type { TransactionResult } from "../../core/pipeline/plan";
import { useTransactionAction, type TransactionState } from "../action";

export interface UseMintResult extends TransactionState<TransactionResult> {
  /** Resolves once submitted. The target still has to consume the note. */
  mint: (options: MintOptions) => Promise<TransactionResult>;
}

/**
 * Issues tokens from a faucet, as a note for an account to consume.
 *
 * @example
 * const { mint } = useMint();
 * await mint({ faucetId, targetAccountId, amount: 100n });
 */
export function useMint(): UseMintResult {
  const [run, state] = useTransactionAction(mint);
  return { mint: run, ...state };
}
