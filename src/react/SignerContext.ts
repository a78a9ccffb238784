import { createContext, useContext, type Context } from "react";
import type { Signer } from "../core/runtime/signer";

/** A signer with another `storeName` gets a store of its own. */
export type SignerContextValue = Signer;

/** Provide it above `MidenProvider`. */
export const SignerContext: Context<SignerContextValue | null> =
  /* @__PURE__ */ createContext<SignerContextValue | null>(null);

/**
 * Gives the wallet or service that signs for the user, or null if the app has none.
 *
 * It reads the nearest `SignerContext`. See `docs/guides/wallets.md` and `docs/guides/own-signer.md`.
 *
 * @category Signers and sessions
 * @example
 * ```tsx
 * export function Connect() {
 *   const signer = useSigner();
 *   if (!signer) return <p>The keys are in this browser.</p>;
 *   if (signer.isConnected)
 *     return (
 *       <button onClick={signer.disconnect}>Disconnect {signer.name}</button>
 *     );
 *   return <button onClick={signer.connect}>Connect {signer.name}</button>;
 * }
 * ```
 */
export function useSigner(): SignerContextValue | null {
  return useContext(SignerContext);
}
