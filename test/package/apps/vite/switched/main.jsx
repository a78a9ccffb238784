import { MidenProvider, useSyncState } from "@miden-sdk/react";
import { useSigner } from "miden-hooks";
import { createRoot } from "react-dom/client";
import { WalletKit } from "wallet-kit";

function Status() {
  const { lastSyncTime, error } = useSyncState();
  return <p>{`${useSigner()?.name} ${lastSyncTime ? "has synced" : (error?.message ?? "waits")}`}</p>;
}

createRoot(document.getElementById("root")).render(
  <WalletKit>
    <MidenProvider config={{ rpcUrl: "sandbox" }}>
      <Status />
    </MidenProvider>
  </WalletKit>,
);
