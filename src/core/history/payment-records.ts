/** What is kept of each payment. A spent note can lose its sender and its attachment, so they are written down when it is first read. */
import type { NoteContents, NoteFacts } from "../../driver";
import { formats } from "../../drivers";
import { collection } from "../../platform/records";
import type { HexId } from "../../values/account-id";
import type { Asset } from "../../values/assets";
import { feltsOfDigest, type WordValue } from "../../values/words";
import { referenceIn, serialNumberFor } from "../notes/references";

export interface PaymentRecord {
  noteId: string;
  direction: "in" | "out";
  counterparty: HexId | null;
  assets: Asset[];
  serialNumber: WordValue;
  attachment: bigint[] | null;
  isPublic: boolean;
  /** 0 for none. */
  recallHeight: number;
  block: number | null;
  /** Its place in a list: its block, or else the store's height when it was first seen. */
  order: number;
  time: number;
  /** Of a payment that came in, the name that its note has wherever a store lacks its id. */
  expectedAs?: string;
  /** Set once its note is known to be spent. One that went out has it only if it could be recalled. */
  takenBy?: "payee" | "payer";
}

/** By `paymentKey`. One that went out is written once its transaction has committed. */
export const paymentRecords = /* @__PURE__ */ collection<PaymentRecord>(
  "payment",
  (own, restored, { isSameChain }) =>
    !isSameChain || (restored?.takenBy && !own?.takenBy) ? restored : (own ?? restored),
);

export function paymentKey(accountId: HexId, noteId: string): string {
  return `${accountId}/${noteId}`;
}

export function factsOf(
  { id, assets, isPublic, payment }: Pick<NoteFacts, "id" | "assets" | "isPublic" | "payment">,
  { serialNumber, attachment }: Pick<NoteContents, "serialNumber" | "attachment">,
): Omit<PaymentRecord, "direction" | "counterparty" | "block" | "order" | "time"> {
  return { noteId: id, assets, serialNumber, attachment, isPublic, recallHeight: payment?.recallHeight ?? 0 };
}

/**
 * A refund's serial number follows from its payment's, and has the same reference. So both sides know it for what it
 * is, and any device can ask the chain whether it was made.
 */
export function refundSerialOf({ noteId, serialNumber }: PaymentRecord): WordValue {
  return serialNumberFor(
    referenceIn(serialNumber),
    formats().hash([...serialNumber, ...feltsOfDigest(noteId)]),
  );
}
