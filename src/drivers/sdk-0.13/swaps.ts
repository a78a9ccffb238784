import type { Note, NoteRecipient, TransactionRequest } from "@miden-sdk/miden-sdk";
import type { Offer } from "../../driver";
import type { Context } from "../common/context";
import { line } from "../common/line";
import { sdk } from "../common/load";
import { fromWord, hexOf, toAccountId, toNoteType } from "../common/objects";
import { paymentRecipient } from "../common/standard-notes";

/**
 * To make a public payback note, a taker needs its serial number, which the SDK's offer does not carry. Nobody could
 * take such an offer, and it cannot be recalled. So the serial number goes into the offer's attachment.
 */
function withPublicPayback(swap: TransactionRequest): TransactionRequest {
  const { Note, NoteAttachment, NoteAttachmentScheme, NoteDetailsAndTagArray } = sdk();
  const offer = swap.expectedOutputOwnNotes()[0]!;
  const payback = swap.expectedFutureNotes();
  const attachment = NoteAttachment.newWord(
    NoteAttachmentScheme.none(),
    payback[0]!.noteDetails.recipient().serialNum(),
  );
  return line()
    .transactions.withOutputs(new (sdk().TransactionRequestBuilder)(), [
      new Note(offer.assets(), offer.metadata().withAttachment(attachment), offer.recipient()),
    ])
    .withExpectedFutureNotes(new NoteDetailsAndTagArray(payback))
    .build();
}

export async function swapRequest({ builder }: Context, offer: Offer): Promise<TransactionRequest> {
  const { maker, offered, requested, noteType, paybackType } = offer;
  const swap = builder.newSwapTransactionRequest(
    toAccountId(maker),
    toAccountId(offered.assetId),
    offered.amount,
    toAccountId(requested.assetId),
    requested.amount,
    toNoteType(noteType),
    toNoteType(paybackType),
  );
  return paybackType === "public" ? withPublicPayback(swap) : swap;
}

/** The taker's side of `withPublicPayback`. A swap note's last four inputs are its payback's recipient. */
export function publicPaybackOf(note: Note): NoteRecipient[] {
  const { NoteScript } = sdk();
  const serial = note.metadata().attachment().asWord();
  if (!serial || note.script().root().toHex() !== NoteScript.swap().root().toHex()) return [];
  const recipient = paymentRecipient({ to: hexOf(note.metadata().sender()), serialNumber: fromWord(serial) });
  const wanted = line().notes.inputsOf(note.recipient()).slice(-4);
  return fromWord(recipient.digest()).join() === wanted.join() ? [recipient] : [];
}
