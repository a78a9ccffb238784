/** The main scenario for browsers without a driver: the page runs it, and reports to the URL that it was given. */
import * as hooks from "miden-hooks";
import { StrictMode, useEffect, useState } from "react";
import { createRoot } from "react-dom/client";

const { config, reportTo } = JSON.parse(new URLSearchParams(location.search).get("setup"));
const report = (outcome) =>
  fetch(reportTo, { method: "POST", mode: "no-cors", body: JSON.stringify(outcome) });
const beforeReload = JSON.parse(sessionStorage.getItem("ids"));
let hasBegun = false;

async function play({ createFaucet, createWallet, mint, consume, send, waitForConsumableNotes }) {
  const authScheme = "ecdsa";
  const collect = async (accountId) =>
    consume({ accountId, notes: await waitForConsumableNotes({ accountId, timeoutMs: 120_000 }) });
  const made = [
    await createFaucet({ tokenSymbol: "GOLD", decimals: 0, maxSupply: 1000n, authScheme }),
    await createWallet({ authScheme }),
    await createWallet({ authScheme }),
  ];
  const [assetId, from, to] = made.map((account) => account.id().toString());
  await mint({ faucetId: assetId, targetAccountId: from, amount: 100n });
  await collect(from);
  await send({ from, to, assetId, amount: 30n });
  await collect(to);
  sessionStorage.setItem("ids", JSON.stringify({ assetId, from, to }));
  location.reload();
}

function Scenario() {
  const { isReady, error } = hooks.useMiden();
  const actions = {
    ...hooks.useCreateFaucet(),
    ...hooks.useCreateWallet(),
    ...hooks.useMint(),
    ...hooks.useConsume(),
    ...hooks.useSend(),
    ...hooks.useWaitForNotes(),
  };
  const payer = hooks.useBalance({ accountId: beforeReload?.from, assetId: beforeReload?.assetId });
  const payee = hooks.useBalance({ accountId: beforeReload?.to, assetId: beforeReload?.assetId });
  useEffect(() => {
    if (error) report({ error: `${error.message} ${error.cause}` });
    if (!isReady || hasBegun || payer.isLoading || payee.isLoading) return;
    hasBegun = true;
    if (beforeReload)
      report({ balances: [payer, payee].map(({ formatted, symbol }) => `${formatted} ${symbol}`) });
    else play(actions).catch((failure) => report({ error: failure.message }));
  });
  return null;
}

/** While the SDK loads, the wallet adapter imports it too, and the config changes. */
function App() {
  const [network, setNetwork] = useState("devnet");
  useEffect(() => {
    import("@miden-sdk/miden-wallet-adapter-miden");
    const timer = setTimeout(() => setNetwork("testnet"), 50);
    return () => clearTimeout(timer);
  }, []);
  return (
    <hooks.MidenProvider config={{ ...config, network }}>
      <Scenario />
    </hooks.MidenProvider>
  );
}

createRoot(document.getElementById("root")).render(
  <StrictMode>
    <App />
  </StrictMode>,
);
