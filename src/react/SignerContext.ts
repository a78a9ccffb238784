import { createContext, useContext, type Context } from "react";
import type { Signer } from "../core/runtime/signer";

export type SignerContextValue = Signer;

/** Provide it above `MidenProvider`. */
export const SignerContext: Context<SignerContextValue | null> =
  /* @__PURE__ */ createContext<SignerContextValue | null>(null);

export function useSigner(): SignerContextValue | null {
  return useContext(SignerContext);
}
