import type { AccountRef, Payment } from "../../driver";
import { formats } from "../../drivers";
import type { HexId } from "../../values/account-id";
import { badField, inShort, type MidenError, type MidenErrorCode } from "../../values/errors";
import { steadyNow } from "../../values/time";
import { parseDigest } from "../../values/words";
import { PaymentBook } from "../history/payment-book";
import {
  factsOf,
  paymentKey,
  paymentRecords,
  refundSerialOf,
  type PaymentRecord,
} from "../history/payment-records";
import { referenceIn } from "../notes/references";
import type { TransactionResult } from "../pipeline/plan";
import type { Backend } from "../runtime/backend";
import { isKnownFaucet } from "../runtime/ids";
import type { Miden } from "../runtime/miden";
import { payOnce, type OnceOptions } from "./once";

/** Which payment to pay back. */
export interface RefundOptions extends OnceOptions {
  /** The account that was paid. */
  accountId: AccountRef;
  /** The note of a payment that it has settled. */
  noteId: string;
}

function refusal(shortMessage: string, reason: string, code?: MidenErrorCode): MidenError {
  return inShort(shortMessage, badField("noteId", reason, code));
}

/** The same payment always gives the same note. */
function refundOf({ changes }: Backend, from: HexId, paid: PaymentRecord | undefined): Payment {
  if (paid?.direction !== "in")
    throw refusal("The payment was not found.", `it is no payment to ${from}.`, "NOTE_NOT_FOUND");
  const { takenBy, counterparty: to, assets, isPublic, serialNumber } = paid;
  if (takenBy === "payer")
    throw refusal("Its payer has taken this payment back.", "its payer has recalled it.");
  if (!takenBy)
    throw refusal(
      "This payment has not settled yet.",
      "it has not settled. Consume it, and wait for the block.",
    );
  if (!to)
    throw refusal("It is not known who made this payment.", "its sender is unknown. Pay it back with send.");
  if (to === from || isKnownFaucet(changes.snapshot, to) || assets.some(({ assetId }) => assetId === to))
    throw refusal(
      "This payment has nobody to go back to.",
      "it came from a faucet, or from the account itself.",
    );
  const noteType = isPublic && !referenceIn(serialNumber) ? "public" : "private";
  return { from, to, assets, noteType, serialNumber: refundSerialOf(paid) };
}

/** Another device may have made it, or this one after the backup that it was restored from. */
async function requireUnmade(backend: Backend, refund: Payment): Promise<void> {
  const note = formats().describeNote(refund);
  const block = (await backend.chain.findNotes([{ id: note.id }])).get(note.id);
  if (block === undefined) return;
  const found: PaymentRecord = {
    ...factsOf(note, { ...refund, attachment: null }),
    direction: "out",
    counterparty: refund.to,
    block: block || null,
    order: block || (await backend.ledger.height()),
    time: steadyNow(),
  };
  await paymentRecords.update(backend.store, paymentKey(refund.from, note.id), (known) => known ?? found);
  await backend.changes.publish("payments");
  throw refusal("This has already been paid back.", "its refund is on chain already.", "ALREADY_PAID");
}

/** Pays a settled payment back to its payer, in full and at most once. A second call gives the first one's outcome. */
export function refund(miden: Miden, options: RefundOptions): Promise<TransactionResult> {
  const noteId = (): string => parseDigest(options.noteId, "noteId");
  return payOnce(miden, options, {
    action: "refund",
    fields: { payer: "accountId", amount: "noteId" },
    key: () => `refund/${noteId()}`,
    async prepare(backend) {
      const from = backend.accountId(options.accountId, "accountId");
      const [id, entries] = [noteId(), await backend.part(PaymentBook).read(from)];
      const note = refundOf(
        backend,
        from,
        entries.find((entry) => entry.noteId === id),
      );
      return { note, check: () => requireUnmade(backend, note) };
    },
  });
}
