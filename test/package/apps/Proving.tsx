"use client";
import { MidenProvider, useCreateFaucet, useCreateWallet, useMint } from "miden-hooks";
import { fastProver } from "miden-hooks-prover";
import { useEffect } from "react";

let hasBegun = false;

/** Mints on the sandbox, and tells the URL that it was given who has proved. */
function Mint() {
  const [{ createFaucet }, { createWallet }, { mint }] = [useCreateFaucet(), useCreateWallet(), useMint()];
  async function play() {
    const authScheme = "ecdsa";
    const faucetId = await createFaucet({ tokenSymbol: "GOLD", decimals: 0, maxSupply: 1000n, authScheme });
    await mint({ faucetId, targetAccountId: await createWallet({ authScheme }), amount: 100n });
    const { threads, error } = fastProver({ threads: 2 });
    return { threads, error: error?.message };
  }
  useEffect(() => {
    if (hasBegun) return;
    hasBegun = true;
    const { reportTo } = JSON.parse(new URLSearchParams(location.search).get("setup")!);
    void play()
      .catch((error: Error) => ({ error: error.message }))
      .then((outcome) => fetch(reportTo, { method: "POST", mode: "no-cors", body: JSON.stringify(outcome) }));
  });
  return <p>Proving</p>;
}

export function App() {
  return (
    <MidenProvider config={{ rpcUrl: "sandbox", prover: fastProver({ threads: 2 }) }}>
      <Mint />
    </MidenProvider>
  );
}
