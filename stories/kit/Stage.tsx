import {
  clearMidenStorage,
  MidenProvider,
  useMiden,
  useOutbox,
  useSandbox,
  useSyncState,
  type MidenConfig,
} from "miden-hooks";
import type { ComponentType, ReactNode } from "react";
import { emptyCloud } from "../safety/cloud";
import { Banners } from "./Banners";
import { ChainContext, CHAINS, useChain, type Chain } from "./chain";
import { Button, PAGE } from "./controls";
import { Notice, useNotices } from "./notices";

function StartOver() {
  const chain = useChain();
  const sandbox = useSandbox();
  const startOver = async () => {
    if (!confirm("Delete the accounts, keys and tokens of every story from this browser?")) return;
    await (chain === "sandbox" ? sandbox.reset() : clearMidenStorage());
    await emptyCloud();
    location.reload();
  };
  return (
    <Button quiet onClick={startOver}>
      Start over
    </Button>
  );
}

function Failed({ error }: { error: Error }) {
  const { retry } = useMiden();
  return (
    <div className="splash">
      <Notice said={useNotices((notices) => notices[PAGE])} error={error} />
      {useChain() !== "sandbox" && (
        <p>
          Start the local node with <code>npm run node</code>. Each start makes a new chain.
        </p>
      )}
      <div className="row">
        <Button onClick={retry}>Try again</Button>
        <StartOver />
      </div>
    </div>
  );
}

function TopBar() {
  const { syncHeight, error } = useSyncState();
  const pending = useOutbox().entries.filter(({ kind }) => kind === "transaction").length;
  return (
    <header className="topbar">
      <strong className="brand">miden-hooks</strong>
      {pending > 0 && <span className="pill warm">{pending} pending</span>}
      <span className={error ? "pill bad" : "pill good"}>
        {useChain() === "sandbox" ? "Sandbox" : "Local node"} · {error ? "offline" : `block ${syncHeight}`}
      </span>
      <StartOver />
    </header>
  );
}

const Bare = ({ children }: { children: ReactNode }) => children;

/** The provider and the frame that every story stands in. `above` wraps the provider, as a signer must. */
export function Stage({
  chain,
  config,
  above: Above = Bare,
  hasLockScreen = false,
  children,
}: {
  chain: Chain;
  config?: MidenConfig;
  above?: ComponentType<{ config: (typeof CHAINS)[Chain]; children: ReactNode }>;
  hasLockScreen?: boolean;
  children: ReactNode;
}) {
  return (
    <ChainContext.Provider value={chain}>
      <Above config={CHAINS[chain]}>
        <MidenProvider
          config={{ ...CHAINS[chain], ...config }}
          loadingComponent={
            <div className="splash">
              <span className="spinner" />
              Starting the Miden client…
            </div>
          }
          errorComponent={(error) => <Failed error={error} />}
        >
          <TopBar />
          <Banners hasLockScreen={hasLockScreen} />
          {children}
        </MidenProvider>
      </Above>
    </ChainContext.Provider>
  );
}
