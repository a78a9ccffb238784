import type {
  Note,
  NoteRecipient,
  TransactionRequest,
  TransactionRequestBuilder,
  TransactionScript,
} from "@miden-sdk/miden-sdk";
import type { BuiltRequest, Consumed, Offer, Transaction } from "../../driver";
import { concatBytes, toHex, toLittleEndian } from "../../values/bytes";
import { badField } from "../../values/errors";
import type { Context } from "./context";
import { foreignAccount } from "./internals/ownership";
import { sdk } from "./load";
import { toNote, toRecipient } from "./new-notes";
import { bytesOf, fromWord, hexOf, take, toAccountId, toFelts, toNoteType, toWord } from "./objects";
import { notesOfRequest } from "./request-notes";
import { inputsOf, paymentRecipient } from "./standard-notes";

type Scripted = Extract<Transaction, { script: unknown }>;

function sending(notes: Note[], inputs: Consumed[] = []): TransactionRequestBuilder {
  const { AdviceMap, OutputNote, OutputNoteArray, Rpo256 } = sdk();
  // The SDK's send script names an array attachment by its hash, but does not supply the array.
  const advice = new AdviceMap();
  for (const note of notes) {
    const values = note.metadata().attachment().asArray();
    if (values) advice.insert(Rpo256.hashElements(values), values);
  }
  const outputs = new OutputNoteArray(notes.map((note) => OutputNote.full(note)));
  return consuming(inputs).withOwnOutputNotes(outputs).extendAdviceMap(advice);
}

export function serializeRequest(request: TransactionRequest): Uint8Array {
  if (typeof request?.expectedOutputOwnNotes !== "function")
    throw badField("request", "it is not a TransactionRequest.");
  return request.serialize();
}

/** The instructions that make a transaction expire this many blocks after the one it was executed at. */
export function expiryCode(blocks: number | null): string {
  return blocks === null ? "" : `push.${blocks} exec.::miden::protocol::tx::update_expiration_block_delta`;
}

/** A script that does only that. */
function expiryScript({ builder }: Context, blocks: number | null): TransactionScript | undefined {
  if (blocks === null) return undefined;
  return take(builder.createCodeBuilder(), (assembler) =>
    assembler.compileTxScript(`begin ${expiryCode(blocks)} end`),
  );
}

/**
 * Sets the expiry of a request that sends notes, for which the SDK writes the script. The builder has no method for it.
 * A request ends with its optional expiry, a flag, and two optional words. Any other request is returned as it is.
 */
function withExpiry(request: Uint8Array, blocks: number | null): Uint8Array {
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

function requestShape(request: Uint8Array): unknown {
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

function swapRequest({ builder }: Context, offer: Offer): TransactionRequest {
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
function publicPaybackOf(note: Note): NoteRecipient[] {
  const { NoteScript } = sdk();
  const serial = note.metadata().attachment().asWord();
  if (!serial || note.script().root().toHex() !== NoteScript.swap().root().toHex()) return [];
  const recipient = paymentRecipient({ to: hexOf(note.metadata().sender()), serialNumber: fromWord(serial) });
  const wanted = inputsOf(note.recipient()).slice(-4);
  return fromWord(recipient.digest()).join() === wanted.join() ? [recipient] : [];
}

function consuming(inputs: Consumed[]): TransactionRequestBuilder {
  const { Note, NoteAndArgs, NoteAndArgsArray, NoteRecipientArray } = sdk();
  const notes = inputs.map(({ bytes }) => Note.deserialize(bytes));
  const expected = [
    ...notes.flatMap(publicPaybackOf),
    ...inputs.flatMap((input) => (input.expected ?? []).map(toRecipient)),
  ];
  const withArgs = inputs.map(({ args }, at) => new NoteAndArgs(notes[at]!, args && toWord(args)));
  return new (sdk().TransactionRequestBuilder)()
    .withExpectedOutputRecipients(new NoteRecipientArray(expected))
    .withInputNotes(new NoteAndArgsArray(withArgs));
}

export function consumeRequest(inputs: Consumed[], script?: TransactionScript): Uint8Array {
  const builder = consuming(inputs);
  return bytesOf((script ? builder.withCustomScript(script) : builder).build());
}

function scriptRequest(
  { script, foreignAccounts, adviceMap = [] }: Scripted,
  expiresIn: number | null,
): Uint8Array {
  const { AccountStorageRequirements, AdviceMap, ForeignAccountArray, SlotAndKeys } = sdk();
  const accounts = foreignAccounts.map(({ id, storage }) =>
    foreignAccount(
      id,
      Array.isArray(storage)
        ? AccountStorageRequirements.fromSlotAndKeysArray(
            storage.map(([slot, keys]) => new SlotAndKeys(slot, keys.map(toWord))),
          )
        : storage,
    ),
  );
  const advice = new AdviceMap();
  for (const [key, values] of adviceMap) advice.insert(toWord(key), toFelts(values));
  const builder = new (sdk().TransactionRequestBuilder)()
    .withCustomScript(script(expiresIn))
    .withForeignAccounts(new ForeignAccountArray(accounts))
    .extendAdviceMap(advice);
  return bytesOf(builder.build());
}

function plainRequest(store: Context, transaction: Exclude<Transaction, Scripted>): Uint8Array {
  if ("request" in transaction) return transaction.request;
  if ("offer" in transaction) return bytesOf(swapRequest(store, transaction.offer));
  const { consume = [], create = [] } = transaction;
  return bytesOf(sending(create.map(toNote), consume).build());
}

/** A request has its expiry in a field if the SDK writes its script, and otherwise in the script. */
export async function buildRequest(
  store: Context,
  transaction: Transaction,
  expiresIn: number | null,
): Promise<BuiltRequest> {
  const built = (bytes: Uint8Array, expires: boolean = true): BuiltRequest => ({
    bytes,
    expiresIn: expires ? expiresIn : null,
    notes: () => notesOfRequest(bytes),
    shape: () => requestShape(bytes),
  });
  if ("script" in transaction) return built(scriptRequest(transaction, expiresIn));
  if (!("request" in transaction || "offer" in transaction || transaction.create?.length))
    return built(consumeRequest(transaction.consume ?? [], expiryScript(store, expiresIn)));
  const plain = plainRequest(store, transaction);
  const bytes = withExpiry(plain, expiresIn);
  return built(bytes, bytes !== plain);
}
