/** The door to the drivers. An SDK line is a folder beside this file, and `common/` is what they share. */
import type { Driver, Formats, Protocol } from "../driver";
import type { HexId } from "../values/account-id";
import { ignore } from "../values/async";
import { failure } from "../values/errors";
import { askVersion, declaredVersion, importSdk } from "./installed";
import { loadLine } from "./lines";
import { lineOf, LINES, unknownVersion, type LineName } from "./package";
import { protocol013 } from "./sdk-0.13/protocol";
import { protocol017 } from "./sdk-0.17/protocol";

export { needsNewerSdk } from "./common/errors";

const PROTOCOLS: Record<LineName, Protocol> = { "0.13": protocol013, "0.17": protocol017 };

/** The line whose protocol has this id. No id is one of two. */
export function lineOfId(id: HexId): LineName | undefined {
  return (Object.keys(LINES) as LineName[]).find((name) => PROTOCOLS[name].describeId(id));
}

function declaredProtocol(): Protocol {
  const name = lineOf(declaredVersion());
  if (name) return PROTOCOLS[name];
  return { ...protocol013, describeId: (id) => protocol013.describeId(id) ?? protocol017.describeId(id) };
}

/** Where no plugin has declared the SDK, this takes the ids of either line until the SDK has loaded. */
export let protocol: Protocol = /* @__PURE__ */ declaredProtocol();

let loaded: Driver | undefined;
let loading: Promise<Driver> | undefined;

async function load(): Promise<Driver> {
  importSdk().catch(ignore);
  const shared = import("./common/driver");
  shared.catch(ignore);
  const version = declaredVersion() ?? (await askVersion());
  const name = lineOf(version);
  if (!name) throw failure("VERSION_MISMATCH", unknownVersion(version));
  protocol = PROTOCOLS[name];
  const [{ driverOf }, line] = await Promise.all([shared, loadLine(name)]);
  return (loaded = driverOf(line));
}

/** The driver is no part of an app's first load. The SDK's download starts beside it. */
export function loadDriver(): Promise<Driver> {
  return (loading ??= load().catch((error: unknown) => {
    loading = undefined;
    throw error;
  }));
}

/** For synchronous code that runs once a store is open. */
export function driver(): Driver {
  if (!loaded) throw failure("WASM_NOT_INITIALIZED", "The Miden SDK has not loaded yet. Wait for isReady.");
  return loaded;
}

export function formats(): Formats {
  return driver().formats;
}

/** For a fact in which the lines differ. It throws while nothing has told which SDK the app has. */
export function knownProtocol(): Protocol {
  if (!lineOf(declaredVersion())) driver();
  return protocol;
}

export function loadedLine(): LineName | null {
  return loaded ? (protocol.name as LineName) : null;
}
