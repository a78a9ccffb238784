import { QueryClient } from "@tanstack/react-query";
import { useEffect, useState, type ReactElement, type ReactNode } from "react";
import { createStore, useStore } from "zustand";
import { resolveIdentity, type MidenConfig } from "../core/runtime/config";
import { wireRuntime } from "../core/wire";
import type { HookError } from "../values/errors";
import { stringifyJson } from "../values/json";
import { useSigner, type SignerContextValue } from "./SignerContext";
import { RuntimeContext, uniqueName, type Runtime } from "./context";
import { connectQueries } from "./query";

/** Without `config`, the provider connects to the testnet. */
export interface MidenProviderProps {
  /** The app. */
  children?: ReactNode;
  /** Which chain to use, and how. It may be an inline object, and an invalid field throws during render. */
  config?: MidenConfig & {
    /**
     * The TanStack `QueryClient` that holds the reads. It is read once, on mount. It may be cleared, and
     * dehydrating it gives none of this library's data.
     * @defaultValue A private one
     */
    queryClient?: QueryClient;
  };
  /** Shown instead of the children during start-up. */
  loadingComponent?: ReactNode;
  /** Shown instead of the children while the client cannot be used. Hooks work inside it. */
  errorComponent?: ReactNode | ((error: HookError) => ReactNode);
}

type Config = NonNullable<MidenProviderProps["config"]>;

/** One runtime for as long as the node, store and network stay the same, however often `config` is recreated. */
function useStableRuntime(config: Config, signer: SignerContextValue | null): Runtime {
  const identity = stringifyJson([resolveIdentity(config, signer?.storeName), signer?.storeName || null]);
  // A mounted `useQuery` cannot change its client, so every runtime gets the same one.
  const [queryClient] = useState(() => config.queryClient ?? new QueryClient());
  const create = (): Runtime => ({
    miden: wireRuntime(config, signer),
    queryClient,
    scope: ["miden", uniqueName()],
    removals: createStore(() => 0),
  });
  const [held, setHeld] = useState(() => ({ identity, runtime: create() }));
  if (held.identity === identity) return held.runtime;
  const runtime = create();
  setHeld({ identity, runtime });
  return runtime;
}

/**
 * Owns the client and the sync loop for the hooks below it. Put one near the root of your app.
 *
 * It loads the SDK after mounting, so the app paints first and renders on a server. Without
 * `loadingComponent` and `errorComponent` the children always render, and an action that is called before
 * the client is ready waits for it. See `docs/reference/provider.md`.
 *
 * @category Provider
 * @example
 * ```tsx
 * import type { ReactNode } from "react";
 *
 * export function Root({ children }: { children: ReactNode }) {
 *   return (
 *     <MidenProvider
 *       config={{ rpcUrl: "sandbox" }}
 *       errorComponent={(error) => error.shortMessage}
 *     >
 *       {children}
 *     </MidenProvider>
 *   );
 * }
 * ```
 */
export function MidenProvider({
  children,
  config = {},
  loadingComponent,
  errorComponent,
}: MidenProviderProps): ReactElement {
  const signer = useSigner();
  const runtime = useStableRuntime(config, signer);
  const { miden } = runtime;

  useEffect(() => miden.configure(config));
  useEffect(() => miden.setSigner(signer), [miden, signer]);
  useEffect(() => {
    const disconnect = connectQueries(runtime);
    runtime.miden.start();
    return () => {
      disconnect();
      void runtime.miden.stop();
    };
  }, [runtime]);

  const isInitializing = useStore(miden.status, (status) => status.isInitializing);
  const error = useStore(miden.status, (status) => (status.isReady ? null : status.error));
  let content = children;
  if (isInitializing && loadingComponent !== undefined) content = loadingComponent;
  if (error && errorComponent !== undefined)
    content = typeof errorComponent === "function" ? errorComponent(error) : errorComponent;
  return <RuntimeContext.Provider value={runtime}>{content}</RuntimeContext.Provider>;
}
