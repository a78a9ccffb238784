/** The app's provers whose proofs this chain's node has refused, as it may for their hash function. */
import type { Prover } from "../../driver";
import { collection } from "../../platform/records";
import { ignore } from "../../values/async";
import { isCustom } from "../../values/provers";
import { isOver } from "../../values/time";
import type { Backend } from "../runtime/backend";

/** A node or a prover may have been updated by then. */
const REMEMBERED_MS = 30 * 24 * 60 * 60_000;

/** By the prover's name: when to try it again. */
export const refusedProvers = /* @__PURE__ */ collection<number>("refused-prover", "chain");

export async function isRefused({ store }: Backend, prover: Prover): Promise<boolean> {
  const endsAt = isCustom(prover) && (await refusedProvers.get(store, prover.name));
  return !!endsAt && !isOver(endsAt, REMEMBERED_MS);
}

/** If this cannot be written, the next transaction only takes a proof more. */
export function setRefused({ store }: Backend, name: string, refused: boolean): Promise<void> {
  return refusedProvers.save(store, name, refused ? Date.now() + REMEMBERED_MS : undefined).catch(ignore);
}
