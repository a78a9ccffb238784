import { createContext, useContext, type Context } from "react";
import type { Signer } from "../core/runtime/signer";

/** What a wallet provides through `SignerContext`. */
export type SignerContextValue = Signer;

/** Provide it above `MidenProvider`. */
export const SignerContext: Context<SignerContextValue | null> =
  /* @__PURE__ */ createContext<SignerContextValue | null>(null);

/**
 * The nearest `SignerContext`'s signer, or null.
 *
 * @example
 * const signer = useSigner();
 * await signer?.connect();
 */
export function useSigner(): SignerContextValue | null {
  return useContext(SignerContext);
}
