import type {
  AccountRef,
  CustomNote,
  Network,
  Note,
  NoteRecipient,
  NoteScript,
  PlainForms,
  Recipient,
} from "../../driver";
import { formats, needsNewerSdk, protocol } from "../../drivers";
import type { HexId } from "../../values/account-id";
import { parseAmount, type Amount } from "../../values/amounts";
import { optionalList } from "../../values/arguments";
import { ignore } from "../../values/async";
import { paying } from "../../values/effects";
import { badField, show } from "../../values/errors";
import { parseFelt, randomWord } from "../../values/words";
import { parseAttachment, type AttachmentInput } from "../notes/attachments";
import {
  encodeInputs,
  isDefinition,
  NoteScripts,
  type Fields,
  type FieldValues,
  type NoteDefinition,
} from "../notes/typed";
import { requireBalance } from "../payments/send";
import { perform, type Call } from "../pipeline/call";
import type { Plan, TransactionOptions, TransactionResult } from "../pipeline/plan";
import { transact } from "../pipeline/transact";
import type { Backend } from "../runtime/backend";
import { isPrivateId, tagOf } from "../runtime/ids";
import type { Miden } from "../runtime/miden";

/** A note that the node is to run for a network account. */
export interface CreateNetworkNoteOptions extends TransactionOptions {
  /** The account that sends the note. */
  accountId: AccountRef;
  /** The network account that is to consume it. */
  target: AccountRef;
  /** A compiled script, or what `defineNote` gives. */
  script?: NoteScript | NoteDefinition;
  /** Field elements, or for a definition its inputs by name. */
  inputs?: (bigint | number)[] | FieldValues<Fields>;
  /** The SDK's `NoteRecipient`, in place of `script` and `inputs`. */
  recipient?: NoteRecipient;
  /** The token that the note carries beside the target's price, if any. */
  assetId?: AccountRef;
  /** How much of that token it carries, in base units. */
  amount?: Amount;
  /** Numbers to attach, which anyone can read. */
  attachment?: AttachmentInput;
}

/** A network note that has been submitted. */
export interface NetworkNoteResult extends TransactionResult {
  /** The network note's id. */
  noteId: string;
  /** The note as the SDK's object. Null if an earlier call with the same key had a wallet make it. */
  note: Note | null;
}

export function requireNetwork({ chain }: Backend, feature: string): Network {
  if (!chain.network) throw needsNewerSdk(feature);
  return chain.network;
}

export function parseTarget(backend: Backend, reference: unknown, field: string): HexId {
  const id = backend.accountId(reference, field);
  if (isPrivateId(id)) throw badField(field, `${id} is private, so it is not a network account.`);
  return id;
}

/** A script of either form. */
export async function readScript(
  backend: Backend,
  script: unknown,
  field: string,
): Promise<PlainForms["noteScript"]> {
  if (isDefinition(script)) return backend.part(NoteScripts).of(script);
  try {
    return formats().toPlain("noteScript", script);
  } catch (cause) {
    throw badField(
      field,
      `${show(script)} is neither a compiled note script nor what defineNote gives.`,
      "INVALID_ARGUMENT",
      cause,
    );
  }
}

/** Sends one network note. `note` runs in the account's turn, and may refuse. */
export async function sendNetworkNote(
  call: Call,
  from: HexId,
  options: TransactionOptions,
  {
    note,
    ...plan
  }: Pick<Plan, "field" | "targetField" | "terms" | "pays"> & { note(): Promise<CustomNote> | CustomNote },
): Promise<NetworkNoteResult> {
  const { backend } = call;
  let made: CustomNote | undefined;
  const result = await transact(call, from, options, {
    ...plan,
    relay: "payments",
    async build(state) {
      made = await note();
      for (const asset of made.assets) await requireBalance(backend, state, asset, "amount");
      return { transaction: { create: [made] }, allowed: paying(made.assets) };
    },
  });
  const noteId = result.outputNoteIds[0]!;
  const whole = made
    ? formats().describeNote(made)
    : await backend.ledger.wholeNote(noteId, "sent").catch(ignore);
  return { ...result, noteId, note: whole ? formats().toObject("note", whole.bytes) : null };
}

/** The serial number is missing unless the caller has chosen it. */
async function parseScripted(
  backend: Backend,
  { script, inputs, recipient }: CreateNetworkNoteOptions,
): Promise<Omit<Recipient, "serialNumber">> {
  if (!script === !recipient) throw badField("script", "give either script or recipient.");
  if (recipient) {
    const whole = inputs === undefined && formats().toPlain("recipient", recipient);
    if (!whole) throw badField("recipient", "give a NoteRecipient, and no inputs beside it.");
    return whole;
  }
  const { bytes } = await readScript(backend, script, "script");
  if (isDefinition(script))
    return { script: bytes, inputs: encodeInputs(script, inputs, "inputs", backend.prefix) };
  const listed = optionalList(inputs as unknown[] | undefined, "inputs", protocol.limits.inputsPerNote);
  return { script: bytes, inputs: listed.map((value, at) => parseFelt(value, `inputs[${at}]`)) };
}

/** Sends a note that the node runs for a network account, and pays that account's price. */
export function createNetworkNote(
  miden: Miden,
  options: CreateNetworkNoteOptions,
): Promise<NetworkNoteResult> {
  return perform(miden, "createNetworkNote", options, async (backend, call) => {
    requireNetwork(backend, "createNetworkNote");
    const [from, target] = [
      backend.accountId(options.accountId, "accountId"),
      parseTarget(backend, options.target, "target"),
    ];
    if ("executionHint" in options && options.executionHint)
      throw badField("executionHint", "a network note is always run as soon as it can be.", "UNSUPPORTED");
    const assets =
      options.assetId === undefined && options.amount === undefined
        ? []
        : [
            {
              assetId: backend.faucetId(options.assetId, "assetId"),
              amount: parseAmount(options.amount, "amount"),
            },
          ];
    const attachment = parseAttachment(options.attachment ?? [], "attachment");
    const scripted = await parseScripted(backend, options);
    const note = {
      from,
      assets,
      attachment,
      noteType: "public",
      tag: tagOf(target),
      networkTarget: target,
      ...scripted,
    } as const;
    return sendNetworkNote(call, from, options, {
      field: "accountId",
      targetField: "target",
      pays: [{ to: target, assets }],
      terms: [
        "networkNote",
        { ...note, script: formats().describeNote({ ...note, serialNumber: [0n, 0n, 0n, 0n] }).scriptRoot },
      ],
      note: () => ({ serialNumber: randomWord(), ...note }),
    });
  });
}
