import { mint, type MintOptions } from "../../core/transactions/mint";
import type { TransactionResult } from "../../core/transactions/pipeline";
import { useTransactionAction, type TransactionState } from "../action";

export interface UseMintResult extends TransactionState<TransactionResult> {
  mint: (options: MintOptions) => Promise<TransactionResult>;
}

export function useMint(): UseMintResult {
  const [run, state] = useTransactionAction(mint);
  return { mint: run, ...state };
}
