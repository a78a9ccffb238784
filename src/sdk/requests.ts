import type {
  Note,
  NoteRecipient,
  TransactionRequest,
  TransactionRequestBuilder,
} from "@miden-sdk/miden-sdk";
import { idToFelts, type HexId } from "../values/account-id";
import type { Asset } from "../values/assets";
import { badField } from "../values/errors";
import type { NoteVisibility } from "../values/options";
import { sdk } from "./load";
import { bytesOf, fromWord, hexOf, toAccountId, toFelts, toNoteType } from "./objects";
import { paymentNote, type Payment } from "./payments";
import type { Store } from "./store";

function sending(notes: Note[]): TransactionRequestBuilder {
  const { AdviceMap, OutputNote, OutputNoteArray, Rpo256, TransactionRequestBuilder } = sdk();
  // The SDK's send script names an array attachment by its hash, but does not supply the array.
  const advice = new AdviceMap();
  for (const note of notes) {
    const values = note.metadata().attachment().asArray();
    if (values) advice.insert(Rpo256.hashElements(values), values);
  }
  const outputs = new OutputNoteArray(notes.map((note) => OutputNote.full(note)));
  return new TransactionRequestBuilder().withOwnOutputNotes(outputs).extendAdviceMap(advice);
}

/** Serializes a caller's request, which stays usable. */
export function serializeRequest(request: TransactionRequest): Uint8Array {
  if (typeof request?.expectedOutputOwnNotes !== "function")
    throw badField("request", "it is not a TransactionRequest.");
  return request.serialize();
}

export function emptyRequest(): Uint8Array {
  return bytesOf(new (sdk().TransactionRequestBuilder)().build());
}

export function paymentRequest(payments: Payment[]): { request: Uint8Array; notes: Note[] } {
  const notes = payments.map(paymentNote);
  return { request: bytesOf(sending(notes).build()), notes };
}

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
  return sending([new Note(offer.assets(), offer.metadata().withAttachment(attachment), offer.recipient())])
    .withExpectedFutureNotes(new NoteDetailsAndTagArray(payback))
    .build();
}

export interface Offer {
  maker: HexId;
  offered: Asset;
  requested: Asset;
  noteType: NoteVisibility;
  paybackType: NoteVisibility;
}

export function swapRequest({ builder }: Store, offer: Offer): { request: Uint8Array; tag: number } {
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
  const tag = swap.expectedOutputOwnNotes()[0]!.metadata().tag().asU32();
  return { request: bytesOf(paybackType === "public" ? withPublicPayback(swap) : swap), tag };
}

/** The taker's side of `withPublicPayback`. A swap note's last four inputs are its payback's recipient. */
function publicPaybackOf(note: Note): NoteRecipient[] {
  const { NoteInputs, NoteRecipient, NoteScript } = sdk();
  const serial = note.metadata().attachment().asWord();
  if (!serial || note.script().root().toHex() !== NoteScript.swap().root().toHex()) return [];
  const maker = idToFelts(hexOf(note.metadata().sender())).reverse();
  const recipient = new NoteRecipient(serial, NoteScript.p2id(), new NoteInputs(toFelts(maker)));
  const wanted = note
    .recipient()
    .inputs()
    .values()
    .slice(-4)
    .map((felt) => felt.asInt());
  return fromWord(recipient.digest()).join() === wanted.join() ? [recipient] : [];
}

export function consumeRequest(serialized: Uint8Array[]): Uint8Array {
  const notes = serialized.map((bytes) => sdk().Note.deserialize(bytes));
  const { NoteAndArgs, NoteAndArgsArray, NoteRecipientArray, TransactionRequestBuilder } = sdk();
  const builder = new TransactionRequestBuilder()
    .withExpectedOutputRecipients(new NoteRecipientArray(notes.flatMap(publicPaybackOf)))
    .withInputNotes(new NoteAndArgsArray(notes.map((note) => new NoteAndArgs(note))));
  return bytesOf(builder.build());
}
