import { runToSummary } from "../../sdk/simulation";
import type { HexId } from "../../values/account-id";
import type { Simulation } from "../../values/effects";
import type { Backend } from "../runtime/backend";
import { keyHolder } from "../signers/signer";
import { AccountCache } from "./read";

/** Runs a request up to authentication, without a signer, and leaves the store as it was. With `endsEarly` it never gets that far. */
export async function dryRun(
  backend: Backend,
  accountId: HexId,
  request: Uint8Array,
  endsEarly: boolean = false,
): Promise<Simulation> {
  const holder = await keyHolder(backend, await backend.part(AccountCache).require(accountId, "accountId"));
  const external = holder !== "store" && holder !== "none" && !(holder === "vault" && endsEarly);
  return (await backend.lock("store", () => runToSummary(backend.store, { accountId, request, external })))
    .simulation;
}
