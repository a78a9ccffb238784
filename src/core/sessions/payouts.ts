import { collection } from "../../platform/records";
import type { HexId } from "../../values/account-id";
import type { Asset } from "../../values/assets";
import { standingOf } from "../journal/standing";
import type { Backend } from "../runtime/backend";
import { notesBeingSpent } from "../wallet/jobs";

/** A sweep's payment that this store is to consume for its recipient. */
export interface Payout {
  noteId: string;
  transactionId: string;
  from: HexId;
  to: HexId;
  assets: Asset[];
}

/** By note id. Each is written with its transaction's journal entry, so that a later sweep can finish this one. */
export const payouts = /* @__PURE__ */ collection<Payout>("sweep", "chain");

/** The payouts that have left their wallets, and that no transaction has taken yet. It forgets those that are over. */
export async function uncollectedPayouts(backend: Backend): Promise<Payout[]> {
  const { store, ledger } = backend;
  const uncollected: Payout[] = [];
  for (const payout of (await payouts.all(store)).values()) {
    const { noteId, transactionId } = payout;
    const statuses = [await ledger.noteStatus(noteId, "sent"), await ledger.noteStatus(noteId)];
    // The store forgets the note of a transaction that can no longer commit.
    if (!statuses[0] || statuses.includes("consumed")) {
      if (statuses[0] || (await standingOf(backend, transactionId)) === "discarded")
        await payouts.save(store, noteId, undefined);
      continue;
    }
    const isBeingTaken = statuses.includes("processing") || (await notesBeingSpent(backend)).has(noteId);
    if (!isBeingTaken && (await standingOf(backend, transactionId)) !== "discarded") uncollected.push(payout);
  }
  return uncollected;
}
