import type { MidenClient } from "../../core/runtime/client";
import { failure } from "../../values/errors";
import { useStatus } from "../context";

/** Throws until the provider has opened its store. */
export function useMidenClient(): MidenClient {
  const client = useStatus((status) => status.backend?.client);
  if (client) return client;
  throw failure(
    "WASM_NOT_INITIALIZED",
    "The Miden client is not ready. Wait for isReady, or give MidenProvider a loadingComponent.",
  );
}
