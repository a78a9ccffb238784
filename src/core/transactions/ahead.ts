/**
 * While one transaction is being proved, the next can be executed on a copy of the account and proved on another core.
 * That writes nothing to the store and shows nothing to anyone, so it may be dropped at any time. The transaction is
 * journalled and sent in its own turn, as any other is.
 */
import { executeAfter } from "../../sdk/execute-on-copy";
import type { Executed } from "../../sdk/executed";
import { withExpiry } from "../../sdk/requests";
import { ignore } from "../../values/async";
import type { Backend } from "../runtime/backend";
import { isKeyLocal, keyHolder, lendKeys } from "../signers/signer";
import { Expiry } from "./expiry";
import { Guard } from "./guard";
import type { Built, Payer, Started } from "./plan";
import { prove } from "./provers";

/** Not with a signer or a remote prover, who would see a payment that may be dropped. Two Falcon proofs take too much memory. */
export async function mayWorkAhead(backend: Backend, payer: Payer): Promise<boolean> {
  const { primary, fallback = "local" } = backend.miden.settings.provers;
  if (!payer.account || payer.isSlowToProve || primary !== "local" || fallback !== "local") return false;
  return isKeyLocal(await keyHolder(backend, payer));
}

/** Executes a request that only sends payments on the state that `previous` leaves, guards it, and begins its proof. */
export async function startAhead(
  backend: Backend,
  payer: Payer,
  previous: Executed,
  { request, ...terms }: Built,
  signal: AbortSignal,
): Promise<Started> {
  backend.store.provers.warmUp();
  const holder = await keyHolder(backend, payer);
  const expiry = await Expiry.plan(backend, payer, holder);
  const bytes = withExpiry(request as Uint8Array, expiry.blocks);
  const { executed, effects } = await backend.lock(
    "store",
    async () => executeAfter(backend.store, previous, bytes, await lendKeys(backend, holder)),
    { signal },
  );
  new Guard(terms).checkOutcome(effects, 0);
  const proof = prove(backend, executed.result, signal, undefined, true);
  proof.catch(ignore);
  return { executed, expiry, proof };
}
