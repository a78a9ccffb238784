import { clientOf } from "../../core/client/client";
import type { MidenClient } from "../../driver";
import { failure } from "../../values/errors";
import { useStatus } from "../context";

/**
 * Gives the SDK's own client, for whatever the hooks do not cover.
 *
 * It throws until the provider has opened its store, so use it below a `loadingComponent` or behind
 * `useMiden().isReady`.
 *
 * The client has the SDK's `WebClient` interface, with `storeIdentifier()` and
 * `executeProgram(accountId, script, adviceInputs?, foreignAccounts?)` added. Any method can be called at
 * any time, and writes update the hooks. Unlike the hooks, its methods consume their arguments as the SDK's
 * do. `submitProvenTransaction` waits for the account's turn, journals and applies as well, and is safe to
 * call again with the same proof, but it leaves the delivery of private notes to you.
 *
 * @category Provider
 * @example
 * ```tsx
 * import { useState } from "react";
 *
 * export function Height() {
 *   return useMiden().isReady ? <AskHeight /> : <p>Starting…</p>;
 * }
 *
 * function AskHeight() {
 *   const client = useMidenClient();
 *   const [height, setHeight] = useState<number>();
 *   return (
 *     <button onClick={async () => setHeight(await client.getSyncHeight())}>
 *       Block {height}
 *     </button>
 *   );
 * }
 * ```
 */
export function useMidenClient(): MidenClient {
  const backend = useStatus((status) => status.backend);
  if (backend) return clientOf(backend);
  throw failure(
    "WASM_NOT_INITIALIZED",
    "The Miden client is not ready. Wait for isReady, or give MidenProvider a loadingComponent.",
  );
}
