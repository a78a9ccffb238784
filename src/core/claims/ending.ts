import { collection } from "../../platform/records";
import type { HexId } from "../../values/account-id";
import { ignore } from "../../values/async";
import { statusOf } from "../journal/standing";
import { spenderOf } from "../notes/takers";
import type { Backend } from "../runtime/backend";

/** How a claim was closed: with its code or secret, or by its sender taking it back. */
export type ClosedBy = "claim" | "cancel";

/** By note id. With a `transactionId` it is this store's attempt, which may yet lose. Without one the chain has shown it. */
export const claimEndings = /* @__PURE__ */ collection<{ closedBy: ClosedBy; transactionId?: string }>(
  "claim-ending",
  "chain",
);

/** Null until the chain has answered. It names only the taker, so a sender's own claim on another device counts as a cancel. */
export async function endingOf(
  backend: Backend,
  noteId: string,
  {
    accountId,
    nullifier,
    order,
  }: { accountId: HexId; nullifier: string; order: [block: number, time: number] },
): Promise<ClosedBy | null> {
  const { store, changes, ledger } = backend;
  const known = await claimEndings.get(store, noteId);
  const status = known?.transactionId && (await statusOf(backend, known.transactionId));
  if (known && (!known.transactionId || status === "committed")) return known.closedBy;
  const taker = await spenderOf(backend, nullifier, order[0]).catch(ignore);
  if (!taker) {
    changes.refreshAt("claims", (await ledger.height()) + 1);
    return known && status === "pending" ? known.closedBy : null;
  }
  const closedBy =
    taker !== accountId ? "claim" : known && status !== "discarded" ? known.closedBy : "cancel";
  await claimEndings.save(store, noteId, { closedBy });
  return closedBy;
}
