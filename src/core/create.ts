import type { MidenClient } from "../driver";
import { clientOf } from "./client/client";
import type { MidenConfig } from "./runtime/config";
import type { Miden } from "./runtime/miden";
import type { Signer } from "./runtime/signer";
import { wireRuntime } from "./wire";

/**
 * Creates a runtime for use outside React, and starts it. Pass it to the actions, and call `stop()` when done.
 * Its `ready()` gives the `WebClient` interface as `client`.
 */
export function createMiden(
  config: MidenConfig = {},
  signer: Signer | null = null,
): { ready(): Promise<{ readonly client: MidenClient }> } & Miden {
  const miden = wireRuntime(config, signer);
  miden.start();
  const ready = miden.ready.bind(miden);
  return Object.assign(miden, {
    ready: () => ready().then((backend) => Object.assign(backend, { client: clientOf(backend) })),
  });
}
