/** What makes a page cross-origin isolated, so that a prover can use threads. Safari does not know `credentialless`. */
export const ISOLATION_HEADERS: Record<string, string> = {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
};
