import { mint, type MintOptions } from "../../core/payments/mint";
import type { TransactionResult } from "../../core/pipeline/plan";
import { useTransactionAction, type TransactionState } from "../action";

export interface UseMintResult extends TransactionState<TransactionResult> {
  /** Issues the tokens. It resolves once submitted, and the target still has to consume the note. */
  mint: (options: MintOptions) => Promise<TransactionResult>;
}

/**
 * Issues new tokens from a faucet, as a note for an account to consume.
 *
 * @category Tokens
 * @example
 * ```tsx
 * export function Mint({ faucetId, to }: { faucetId: string; to: string }) {
 *   const { mint, stage } = useMint();
 *   return (
 *     <button
 *       onClick={() => mint({ faucetId, targetAccountId: to, amount: 100n })}
 *     >
 *       Mint ({stage})
 *     </button>
 *   );
 * }
 * ```
 */
export function useMint(): UseMintResult {
  const [run, state] = useTransactionAction(mint);
  return { mint: run, ...state };
}
