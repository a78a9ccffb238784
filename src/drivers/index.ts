/** The door to the drivers. An SDK line is a folder beside this file. */
import type { Driver, Formats, Protocol } from "../driver";
import { ignore } from "../values/async";
import { failure } from "../values/errors";
import { protocol013 } from "./sdk-0.13/protocol";

export const protocol: Protocol = protocol013;

let loaded: Driver | undefined;

/** The driver is no part of an app's first load. It does not wait for the SDK, whose download starts beside it. */
export async function loadDriver(): Promise<Driver> {
  import("@miden-sdk/miden-sdk").catch(ignore);
  return (loaded ??= (await import("./sdk-0.13/driver")).driver);
}

/** For synchronous code that runs once a store is open. */
export function driver(): Driver {
  if (!loaded) throw failure("WASM_NOT_INITIALIZED", "The Miden SDK has not loaded yet. Wait for isReady.");
  return loaded;
}

export function formats(): Formats {
  return driver().formats;
}
