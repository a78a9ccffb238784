/** The one place where the runtime meets its subjects. A subject with no step here is bundled only if an app imports it. */
import { loadPipeline } from "./pipeline/transact";
import type { MidenConfig } from "./runtime/config";
import { MidenRuntime } from "./runtime/runtime";
import type { Signer } from "./runtime/signer";
import type { Wiring } from "./runtime/wiring";

const WIRING: Wiring = async () => {
  const [{ STEPS }] = await Promise.all([import("./sync-steps"), loadPipeline()]);
  return STEPS;
};

/** A runtime that has not been started. */
export function wireRuntime(config: MidenConfig, signer: Signer | null): MidenRuntime {
  return new MidenRuntime(WIRING, config, signer);
}
