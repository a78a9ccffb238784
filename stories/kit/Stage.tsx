import {
  clearMidenStorage,
  MidenProvider,
  useMiden,
  useSandbox,
  useSyncState,
  type MidenConfig,
} from "miden-hooks";
import { createContext, useContext, type ComponentType, type ReactNode } from "react";
import { Button, Notice } from "./ui";

const CHAINS = {
  sandbox: { rpcUrl: "sandbox", autoSyncInterval: 5000 },
  // What `npm run node` serves.
  local: {
    rpcUrl: "http://127.0.0.1:57291",
    noteTransportUrl: "http://127.0.0.1:57292",
    autoSyncInterval: 1000,
  },
} satisfies Record<string, MidenConfig>;

type Chain = keyof typeof CHAINS;
const ChainContext = createContext<Chain>("sandbox");

export function useChain(): Chain {
  return useContext(ChainContext);
}

function StartOver() {
  const chain = useChain();
  const sandbox = useSandbox();
  const startOver = async () => {
    await (chain === "sandbox" ? sandbox.reset() : clearMidenStorage());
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
      <Notice error={error} />
      {useChain() === "local" && (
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
  return (
    <header className="topbar">
      <strong className="brand">miden-hooks</strong>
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
  children,
}: {
  chain: Chain;
  config?: MidenConfig;
  above?: ComponentType<{ config: (typeof CHAINS)[Chain]; children: ReactNode }>;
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
          {children}
        </MidenProvider>
      </Above>
    </ChainContext.Provider>
  );
}
