import type {
  Note,
  NoteRecipient,
  TransactionRequest,
  TransactionRequestBuilder,
} from "@miden-sdk/miden-sdk";
import { idToFelts } from "../values/account-id";
import { sdk } from "./load";
import { fromWord, hexOf, toFelts } from "./objects";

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

export function sendRequest(notes: Note[]): TransactionRequest {
  return sending(notes).build();
}

/**
 * To make a public payback note, a taker needs its serial number, which the SDK's offer does not carry. Nobody could
 * take such an offer, and it cannot be recalled. So the serial number goes into the offer's attachment.
 */
export function withPublicPayback(swap: TransactionRequest): TransactionRequest {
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

/** Consumes the `Note` objects too, so pass copies of a caller's. */
export function consumeRequest(notes: Note[]): TransactionRequest {
  const { NoteAndArgs, NoteAndArgsArray, NoteRecipientArray, TransactionRequestBuilder } = sdk();
  return new TransactionRequestBuilder()
    .withExpectedOutputRecipients(new NoteRecipientArray(notes.flatMap(publicPaybackOf)))
    .withInputNotes(new NoteAndArgsArray(notes.map((note) => new NoteAndArgs(note))))
    .build();
}
