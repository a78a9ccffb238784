import type * as Module from "@miden-sdk/miden-sdk";
import { sleep } from "../../values/async";
import { failure } from "../../values/errors";
import { addBech32Id, constructRawClient } from "./internals/classes";

export type Sdk = typeof Module;
/** The WASM client, without the SDK's JavaScript wrapper and its worker. */
export type RawClient = Module.WasmWebClient;

export const SDK_VERSION = "0.13.3";

let loaded: Sdk | undefined;
let loading: Promise<Sdk> | undefined;

function hasStarted(module: Sdk): boolean {
  try {
    new module.Felt(0n).free();
    return !!module.WebClient;
  } catch {
    return false;
  }
}

async function importSdk(): Promise<Sdk> {
  const module = await import("@miden-sdk/miden-sdk");
  // While another import of it is under way, WebKit resolves this one before the WASM has loaded (its bug 242740).
  while (!hasStarted(module)) await sleep(25);
  addBech32Id(module);
  return (loaded = module);
}

/** Importing the SDK awaits its WASM, so a static import would hold up first paint and break server rendering. */
export function loadSdk(): Promise<Sdk> {
  return (loading ??= importSdk().catch((cause: unknown) => {
    loading = undefined;
    throw failure(
      "SDK_LOAD_FAILED",
      "The Miden SDK did not load. Check the connection and reload the page. With Vite, add miden() from miden-hooks/vite.",
      cause,
    );
  }));
}

/** For synchronous code that runs once the SDK has loaded. */
export function sdk(): Sdk {
  if (!loaded) throw failure("WASM_NOT_INITIALIZED", "The Miden SDK has not loaded yet. Wait for isReady.");
  return loaded;
}

export function newRawClient(): Promise<RawClient> {
  return constructRawClient(sdk());
}

/** Whether two versions can share a node or a store: major and minor must agree. */
export function compareMinor(version: string): number {
  const [major = NaN, minor = NaN] = version.split(".").map(Number);
  const [ownMajor = 0, ownMinor = 0] = SDK_VERSION.split(".").map(Number);
  return major - ownMajor || minor - ownMinor;
}
