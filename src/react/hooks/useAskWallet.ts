import { askWallet } from "../../core/wallet/reads";
import { useAction, type ErrorState } from "../action";

/** Asking may open a prompt. The answer shows in the other hooks. */
export interface UseAskWalletResult extends ErrorState {
  ask: (read: "assets" | "notes") => Promise<void>;
  isAsking: boolean;
}

/**
 * Asks the connected wallet for its assets or its waiting notes, which may open a prompt. No other read ever does.
 *
 * @example
 * const { ask } = useAskWallet();
 * await ask("assets");
 */
export function useAskWallet(): UseAskWalletResult {
  const [ask, { isLoading, error, reset }] = useAction(askWallet);
  return { ask, isAsking: isLoading, error, reset };
}
