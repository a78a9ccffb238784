import { createContext, useContext, type Context } from "react";
import type { Signer } from "../core/runtime/signer";

/** A signer with another `storeName` gets a store of its own. */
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
