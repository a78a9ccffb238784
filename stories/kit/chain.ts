import type { MidenConfig } from "miden-hooks";
import { createContext, useContext } from "react";

export const CHAINS = {
  sandbox: { rpcUrl: "sandbox", autoSyncInterval: 5000 },
  // What `npm run node` serves.
  local: {
    rpcUrl: "http://127.0.0.1:57291",
    noteTransportUrl: "http://127.0.0.1:57292",
    autoSyncInterval: 1000,
  },
} satisfies Record<string, MidenConfig>;

export type Chain = keyof typeof CHAINS;
export const ChainContext = createContext<Chain>("sandbox");

export function useChain(): Chain {
  return useContext(ChainContext);
}
