import type { MidenConfig } from "miden-hooks";
import { createContext, useContext } from "react";

// What `npm run node` serves.
const LOCAL = {
  rpcUrl: "http://127.0.0.1:57291",
  noteTransportUrl: "http://127.0.0.1:57292",
  autoSyncInterval: 1000,
};

export const CHAINS = {
  sandbox: { rpcUrl: "sandbox", autoSyncInterval: 5000 },
  local: LOCAL,
  // The same with `--public`. A faucet there needs fees before it can mint, which only "Market" allows for.
  public: {
    ...LOCAL,
    prover: "http://127.0.0.1:57293",
    invite: () => prompt("A new account needs one of the invitation codes that the node has printed.") ?? "",
  },
} satisfies Record<string, MidenConfig>;

export type Chain = keyof typeof CHAINS;
export const ChainContext = createContext<Chain>("sandbox");

export function useChain(): Chain {
  return useContext(ChainContext);
}
