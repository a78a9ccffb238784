import type * as Module from "@miden-sdk/miden-sdk";
import { getDefaultPrefix, type HexId } from "../../../values/account-id";
import { describeId } from "../ids";
import { assume } from "./assume";

/** Adds `Account.prototype.bech32id`. Where another library has fixed its own in place, that one stays. */
export function addBech32Id({ Account }: typeof Module): void {
  Reflect.set(Account.prototype, "bech32id", function bech32id(this: Module.Account): string {
    return describeId(this.id().toString() as HexId)!.address(getDefaultPrefix());
  });
}

/** The SDK exports the raw class only through its wrapper, whose constructor starts a worker that dials a node. */
export function constructRawClient({ WebClient }: typeof Module): Promise<Module.WasmWebClient> {
  const construct: unknown = Reflect.get(WebClient.prototype, "getWasmWebClient");
  assume(typeof construct === "function", "WebClient has getWasmWebClient");
  return construct.call({}) as Promise<Module.WasmWebClient>;
}
