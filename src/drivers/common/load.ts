import type * as Module from "@miden-sdk/miden-sdk";
import { getDefaultPrefix, type HexId } from "../../values/account-id";
import { failure } from "../../values/errors";
import { importSdk, type Sdk } from "../installed";
import { line } from "./line";

/** The WASM client, without the SDK's JavaScript wrapper and its worker. */
export type RawClient = Omit<Module.WebClient, Exclude<keyof Module.WebClient, keyof Module.WasmWebClient>>;

let loaded: Sdk | undefined;

/** Adds `Account.prototype.bech32id`. Where another library has fixed its own in place, that one stays. */
export function addBech32Id({ Account }: Sdk): void {
  Reflect.set(Account.prototype, "bech32id", function bech32id(this: Module.Account): string {
    return line()
      .protocol.describeId(this.id().toString() as HexId)!
      .address(getDefaultPrefix());
  });
}

export async function loadSdk(): Promise<Sdk> {
  const module = await importSdk();
  if (loaded) return loaded;
  addBech32Id((loaded = module));
  line().clients.prepare?.();
  return loaded;
}

/** For synchronous code that runs once the SDK has loaded. */
export function sdk(): Sdk {
  if (!loaded) throw failure("WASM_NOT_INITIALIZED", "The Miden SDK has not loaded yet. Wait for isReady.");
  return loaded;
}

/** Whether two versions can share a node or a store: major and minor must agree. */
export function compareMinor(version: string): number {
  const [major = NaN, minor = NaN] = version.split(".").map(Number);
  const [ownMajor = 0, ownMinor = 0] = line().version.split(".").map(Number);
  return major - ownMajor || minor - ownMinor;
}
