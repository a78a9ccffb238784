import { swap, type SwapOptions, type SwapResult } from "../../core/payments/swap";
import { useTransactionAction, type TransactionState } from "../action";

export interface UseSwapResult extends TransactionState<SwapResult> {
  /** Resolves once the offer is submitted, and not when it is taken. */
  swap: (options: SwapOptions) => Promise<SwapResult>;
}

/**
 * Offers one token for another, as a note that anyone who follows its tag can take whole.
 *
 * A taker calls `addTag(tag)`, and `rescan()` for offers that were made earlier, and then consumes the note.
 * An offer cannot be cancelled, unlike one from {@link usePswapCreate}.
 *
 * On protocol 0.13 with a public payback, the offer's attachment carries the payback's serial number. A
 * taker that does not use this library must read it from there.
 *
 * @category Trading
 * @example
 * ```tsx
 * type Props = { accountId: string; tea: string; coin: string };
 *
 * export function Offer({ accountId, tea, coin }: Props) {
 *   const { swap, result } = useSwap();
 *   const offer = () =>
 *     swap({
 *       accountId,
 *       offeredFaucetId: tea,
 *       offeredAmount: 5n,
 *       requestedFaucetId: coin,
 *       requestedAmount: 8n,
 *     });
 *   return result ? (
 *     <p>On offer under tag {result.tag}</p>
 *   ) : (
 *     <button onClick={offer}>Offer</button>
 *   );
 * }
 * ```
 */
export function useSwap(): UseSwapResult {
  const [run, state] = useTransactionAction(swap);
  return { swap: run, ...state };
}
