import type {
  ForeignAccountArray,
  Note,
  TransactionRequest,
  TransactionRequestBuilder,
} from "@miden-sdk/miden-sdk";
import type { BuiltRequest, Consumed, ForeignCall, Transaction } from "../../driver";
import { concatBytes, toHex, toLittleEndian } from "../../values/bytes";
import { badField } from "../../values/errors";
import type { Context } from "./context";
import { refill } from "./internals/refill";
import { line } from "./line";
import { sdk } from "./load";
import { toNote, toRecipient } from "./new-notes";
import { bytesOf, take, toAccountId, toFelts, toWord } from "./objects";
import { notesOfRequest } from "./request-notes";

type Scripted = Extract<Transaction, { script: unknown }>;

export function serializeRequest(request: TransactionRequest): Uint8Array {
  if (typeof request?.expectedOutputOwnNotes !== "function")
    throw badField("request", "it is not a TransactionRequest.");
  return request.serialize();
}

/** The instructions that make a transaction expire this many blocks after the one it was executed at. */
export function expiryCode(blocks: number | null): string {
  return blocks === null ? "" : `push.${blocks} exec.::miden::protocol::tx::update_expiration_block_delta`;
}

/**
 * Sets the expiry of a finished request that sends notes, for which the SDK writes the script. A request has no method
 * for it. Any other request is returned as it is.
 */
function withExpiry(request: Uint8Array, blocks: number | null): Uint8Array {
  const { plainEnd } = line().transactions;
  const isPlainSend = take(
    sdk().TransactionRequest.deserialize(request),
    (parsed) => parsed.expectedOutputOwnNotes().length > 0 && !parsed.scriptArg() && !parsed.authArg(),
  );
  // With no expiry, the byte before it is the empty list of foreign accounts.
  if (blocks === null || !isPlainSend || request.subarray(-plainEnd.length).join() !== plainEnd.join())
    return request;
  return concatBytes(
    request.subarray(0, 1 - plainEnd.length),
    Uint8Array.of(1),
    toLittleEndian(blocks, 2),
    request.subarray(2 - plainEnd.length),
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

function consuming(inputs: Consumed[]): TransactionRequestBuilder {
  const { Note, NoteAndArgs, NoteAndArgsArray, NoteRecipientArray } = sdk();
  const notes = inputs.map(({ bytes }) => Note.deserialize(bytes));
  const expected = [
    ...notes.flatMap((note) => line().transactions.expectedBy?.(note) ?? []),
    ...inputs.flatMap((input) => (input.expected ?? []).map(toRecipient)),
  ];
  const withArgs = inputs.map(({ args }, at) => new NoteAndArgs(notes[at]!, args && toWord(args)));
  return new (sdk().TransactionRequestBuilder)()
    .withExpectedOutputRecipients(new NoteRecipientArray(expected))
    .withInputNotes(new NoteAndArgsArray(withArgs));
}

export function consumeRequest(inputs: Consumed[]): Uint8Array {
  return bytesOf(consuming(inputs).build());
}

export function toForeignAccounts(calls: ForeignCall[]): ForeignAccountArray {
  const { AccountStorageRequirements, ForeignAccount, ForeignAccountArray, SlotAndKeys } = sdk();
  const accounts = calls.map(({ id, storage }) => {
    const wanted = Array.isArray(storage)
      ? AccountStorageRequirements.fromSlotAndKeysArray(
          storage.map(([slot, keys]) => new SlotAndKeys(slot, keys.map(toWord))),
        )
      : storage;
    const account = ForeignAccount.public(toAccountId(id), wanted);
    // That has consumed the caller's object, which cannot be copied beforehand.
    if (wanted === storage) refill(wanted, line().transactions.foreignParts(account)[1]);
    return account;
  });
  return new ForeignAccountArray(accounts);
}

async function scriptRequest(
  { script, foreignAccounts, adviceMap = [] }: Scripted,
  expiresIn: number | null,
): Promise<Uint8Array> {
  const advice = new (sdk().AdviceMap)();
  for (const [key, values] of adviceMap) advice.insert(toWord(key), toFelts(values));
  const builder = new (sdk().TransactionRequestBuilder)()
    .withCustomScript(await script(expiresIn))
    .withForeignAccounts(toForeignAccounts(foreignAccounts))
    .extendAdviceMap(advice);
  return bytesOf(builder.build());
}

/** A request has its expiry in a field if the SDK writes its script, and otherwise in the script. */
export async function buildRequest(
  store: Context,
  transaction: Transaction,
  expiresIn: number | null,
): Promise<BuiltRequest> {
  const forms = line().transactions;
  const built = (bytes: Uint8Array, expires: boolean = true): BuiltRequest => ({
    bytes,
    expiresIn: expires ? expiresIn : null,
    notes: () => notesOfRequest(bytes),
    shape: () => requestShape(bytes),
  });
  const sending = (plain: Uint8Array): BuiltRequest => {
    const bytes = withExpiry(plain, expiresIn);
    return built(bytes, bytes !== plain);
  };
  if ("script" in transaction) return built(await scriptRequest(transaction, expiresIn));
  if ("request" in transaction) return sending(transaction.request);
  if ("offer" in transaction) return sending(bytesOf(await forms.offer(store, transaction.offer)));
  const { consume = [], create = [] } = transaction;
  const builder = consuming(consume);
  if (create.length > 0) return sending(bytesOf(forms.withOutputs(builder, create.map(toNote)).build()));
  return built(bytesOf((expiresIn === null ? builder : forms.withExpiry(store, builder, expiresIn)).build()));
}
