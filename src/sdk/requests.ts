import type {
  Note,
  NoteRecipient,
  TransactionRequest,
  TransactionRequestBuilder,
  TransactionScript,
} from "@miden-sdk/miden-sdk";
import { idToFelts, type HexId } from "../values/account-id";
import type { Asset } from "../values/assets";
import { concatBytes, toHex, toLittleEndian } from "../values/bytes";
import { badField } from "../values/errors";
import type { NoteVisibility } from "../values/options";
import type { WordValue } from "../values/words";
import { toRecipient, type Recipient } from "./custom-notes";
import { sdk, type RawClient } from "./load";
import { bytesOf, fromWord, hexOf, take, toAccountId, toFelts, toNoteType, toWord } from "./objects";
import { paymentNote, type Payment } from "./payments";

/** A `Store`. */
type Builder = { readonly builder: RawClient };

function sending(
  notes: Note[],
  builder: TransactionRequestBuilder = startRequest(undefined),
): TransactionRequestBuilder {
  const { AdviceMap, OutputNote, OutputNoteArray, Rpo256 } = sdk();
  // The SDK's send script names an array attachment by its hash, but does not supply the array.
  const advice = new AdviceMap();
  for (const note of notes) {
    const values = note.metadata().attachment().asArray();
    if (values) advice.insert(Rpo256.hashElements(values), values);
  }
  const outputs = new OutputNoteArray(notes.map((note) => OutputNote.full(note)));
  return builder.withOwnOutputNotes(outputs).extendAdviceMap(advice);
}

/** Serializes a caller's request, which stays usable. */
export function serializeRequest(request: TransactionRequest): Uint8Array {
  if (typeof request?.expectedOutputOwnNotes !== "function")
    throw badField("request", "it is not a TransactionRequest.");
  return request.serialize();
}

/** With a script, if one is given. */
function startRequest(script: TransactionScript | undefined): TransactionRequestBuilder {
  const builder = new (sdk().TransactionRequestBuilder)();
  return script ? builder.withCustomScript(script) : builder;
}

export function emptyRequest(script?: TransactionScript): Uint8Array {
  return bytesOf(startRequest(script).build());
}

/** The instructions that make a transaction expire this many blocks after the one it was executed at. */
export function expiryCode(blocks: number | null): string {
  return blocks === null ? "" : `push.${blocks} exec.::miden::protocol::tx::update_expiration_block_delta`;
}

/** A script that does only that. */
export function expiryScript({ builder }: Builder, blocks: number | null): TransactionScript | undefined {
  if (blocks === null) return undefined;
  return take(builder.createCodeBuilder(), (assembler) =>
    assembler.compileTxScript(`begin ${expiryCode(blocks)} end`),
  );
}

/**
 * Sets the expiry of a request that sends notes, for which the SDK writes the script. The builder has no method for it.
 * A request ends with its optional expiry, a flag, and two optional words. Any other request is returned as it is.
 */
export function withExpiry(request: Uint8Array, blocks: number | null): Uint8Array {
  const isPlainSend = take(
    sdk().TransactionRequest.deserialize(request),
    (parsed) => parsed.expectedOutputOwnNotes().length > 0 && !parsed.scriptArg() && !parsed.authArg(),
  );
  // With no expiry, the byte before it is the empty list of foreign accounts.
  if (blocks === null || !isPlainSend || request.subarray(-5).join() !== "1,0,0,0,0") return request;
  return concatBytes(
    request.subarray(0, -4),
    Uint8Array.of(1),
    toLittleEndian(blocks, 2),
    request.subarray(-3),
  );
}

/** What stays the same when an app builds the same request again: all but its new notes' serial numbers. */
export function requestShape(request: Uint8Array): unknown {
  const notes = take(sdk().TransactionRequest.deserialize(request), (parsed) =>
    parsed.expectedOutputOwnNotes(),
  );
  if (notes.length === 0) return request;
  const shapeOf = (note: Note): string => {
    const bytes = toHex(note.serialize());
    return bytes.replace(note.recipient().serialNum().toHex().slice(2), "");
  };
  return notes.map(shapeOf).sort();
}

export function paymentRequest(payments: Payment[]): Uint8Array {
  return sendRequest(payments.map(paymentNote));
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

export function swapRequest({ builder }: Builder, offer: Offer): { request: Uint8Array; tag: number } {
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

/** A serialized note to consume, with the word that its script finds on the stack, and the notes that it will make. */
export interface Consumed {
  bytes: Uint8Array;
  args?: WordValue;
  expected?: Recipient[];
}

function consuming(inputs: Consumed[], script?: TransactionScript): TransactionRequestBuilder {
  const { Note, NoteAndArgs, NoteAndArgsArray, NoteRecipientArray } = sdk();
  const notes = inputs.map(({ bytes }) => Note.deserialize(bytes));
  const expected = [
    ...notes.flatMap(publicPaybackOf),
    ...inputs.flatMap((input) => (input.expected ?? []).map(toRecipient)),
  ];
  const withArgs = inputs.map(({ args }, at) => new NoteAndArgs(notes[at]!, args && toWord(args)));
  return startRequest(script)
    .withExpectedOutputRecipients(new NoteRecipientArray(expected))
    .withInputNotes(new NoteAndArgsArray(withArgs));
}

export function consumeRequest(inputs: Consumed[], script?: TransactionScript): Uint8Array {
  return bytesOf(consuming(inputs, script).build());
}

/** The notes are consumed before the others are made, so these can spend what those bring. */
export function sendRequest(outputs: Note[], inputs: Consumed[] = []): Uint8Array {
  return bytesOf(sending(outputs, consuming(inputs)).build());
}
