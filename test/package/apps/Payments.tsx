"use client";
import {
  MidenProvider,
  useAccount,
  useAccounts,
  useAutoConsume,
  useCreateFaucet,
  useCreateWallet,
  useMiden,
  useMint,
  useSend,
} from "miden-hooks";
import { useState } from "react";
import { network } from "./network";

const authScheme = "ecdsa";

function Account({ accountId }: { accountId: string }) {
  const { createFaucet } = useCreateFaucet();
  const { mint, error: notMinted } = useMint();
  const { send, error: notSent } = useSend();
  const { error: notConsumed } = useAutoConsume({ accountId });
  const [asset] = useAccount(accountId).assets;
  const [to, setTo] = useState("");

  async function getGold() {
    const faucetId = await createFaucet({
      tokenSymbol: "GOLD",
      decimals: 0,
      maxSupply: 1e6,
      storageMode: "public",
      authScheme,
    });
    await mint({ faucetId, targetAccountId: accountId, amount: 100n });
  }

  return (
    <>
      <output>{accountId}</output>
      <p>
        Balance: {asset?.amount.toString()} {asset?.symbol}
      </p>
      <button onClick={getGold}>Mint</button>
      <input value={to} onChange={(event) => setTo(event.target.value)} />
      <button
        onClick={() =>
          send({ from: accountId, to, assetId: asset!.assetId, amount: 30n, noteType: "private" })
        }
      >
        Pay
      </button>
      <p>{(notMinted ?? notSent ?? notConsumed)?.message}</p>
    </>
  );
}

function Wallet() {
  const { isReady } = useMiden();
  const { createWallet } = useCreateWallet();
  const [wallet] = useAccounts().wallets;
  if (wallet) return <Account accountId={wallet.id().toString()} />;
  return (
    <button disabled={!isReady} onClick={() => createWallet({ authScheme })}>
      New wallet
    </button>
  );
}

export function App() {
  return (
    <MidenProvider config={{ ...network, autoSyncInterval: 1000 }}>
      <Wallet />
    </MidenProvider>
  );
}
