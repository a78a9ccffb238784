/** The one place where the runtime meets its subjects. A subject with no step here is bundled only if an app imports it. */
import { clientOf, type MidenClient } from "./client/client";
import type { MidenConfig } from "./runtime/config";
import type { Miden } from "./runtime/miden";
import { MidenRuntime } from "./runtime/runtime";
import type { Signer } from "./runtime/signer";
import type { Wiring } from "./runtime/wiring";
import { loadPipeline } from "./transactions/transact";

const WIRING: Wiring = async () => {
  const [{ STEPS }] = await Promise.all([import("./sync-steps"), loadPipeline()]);
  return STEPS;
};

/** A runtime that has not been started. */
export function wireRuntime(config: MidenConfig, signer: Signer | null): MidenRuntime {
  return new MidenRuntime(WIRING, config, signer);
}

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
