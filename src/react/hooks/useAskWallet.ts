import { askWallet } from "../../core/wallet/reads";
import { useAction, type ErrorState } from "../action";

/** Asking may open a prompt. The answer shows in the other hooks. */
export interface UseAskWalletResult extends ErrorState {
  /** Asks for `"assets"` or `"notes"`. The answer shows in the other hooks. */
  ask: (read: "assets" | "notes") => Promise<void>;
  /** Whether the wallet has yet to answer. */
  isAsking: boolean;
}

/**
 * Asks the connected wallet for its assets or its waiting notes.
 *
 * That may open a prompt, which no other read ever does. See `docs/guides/wallets.md`.
 *
 * @category Signers and sessions
 * @example
 * ```tsx
 * export function TrueBalance({ assetId }: { assetId: string }) {
 *   const { formatted, isEstimate } = useBalance({
 *     accountId: useMiden().signerAccountId,
 *     assetId,
 *   });
 *   const { ask } = useAskWallet();
 *   return (
 *     <button onClick={() => ask("assets")}>
 *       {isEstimate && "About "}
 *       {formatted}. Ask my wallet
 *     </button>
 *   );
 * }
 * ```
 */
export function useAskWallet(): UseAskWalletResult {
  const [ask, { isLoading, error, reset }] = useAction(askWallet);
  return { ask, isAsking: isLoading, error, reset };
}
