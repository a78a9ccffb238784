import { mint, type MintOptions } from "../../core/transactions/mint";
import type { TransactionResult } from "../../core/transactions/plan";
import { useTransactionAction, type TransactionState } from "../action";

/** What `useMint` returns. */
export interface UseMintResult extends TransactionState<TransactionResult> {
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
