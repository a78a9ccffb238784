import { clientOf } from "../../core/client/client";
import type { MidenClient } from "../../driver";
import { failure } from "../../values/errors";
import { useStatus } from "../context";

/**
 * The SDK's `WebClient` interface. It throws until the provider has opened its store.
 *
 * @example
 * const client = useMidenClient();
 * const height = await client.getSyncHeight();
 */
export function useMidenClient(): MidenClient {
  const backend = useStatus((status) => status.backend);
  if (backend) return clientOf(backend);
  throw failure(
    "WASM_NOT_INITIALIZED",
    "The Miden client is not ready. Wait for isReady, or give MidenProvider a loadingComponent.",
  );
}
