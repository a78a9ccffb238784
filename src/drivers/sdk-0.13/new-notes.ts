import type { Note, NoteAttachment, NoteRecipient } from "@miden-sdk/miden-sdk";
import type { Consumed, NewNote, Recipient } from "../../driver";
import { attachmentOf } from "./attachments";
import { describeId } from "./ids";
import { sdk } from "./load";
import { bytesOf, fromWord, take, toAccountId, toFelts, toNoteType, toWord } from "./objects";
import { inputsOf, paymentRecipient } from "./standard-notes";

export function toRecipient(recipient: NonNullable<Consumed["expected"]>[number]): NoteRecipient {
  if ("to" in recipient) return paymentRecipient(recipient);
  const { serialNumber, script, inputs } = recipient;
  const { NoteInputs, NoteRecipient, NoteScript } = sdk();
  return take(
    NoteScript.deserialize(script),
    (parsed) => new NoteRecipient(toWord(serialNumber), parsed, new NoteInputs(toFelts(inputs))),
  );
}

/** The recipient of one of the SDK's notes, or that recipient itself. Null for any other value. */
export function recipientIn(value: unknown): Recipient | null {
  const recipient = value instanceof sdk().Note ? value.recipient() : value;
  if (!(recipient instanceof sdk().NoteRecipient)) return null;
  return {
    serialNumber: fromWord(recipient.serialNum()),
    script: bytesOf(recipient.script()),
    inputs: inputsOf(recipient),
  };
}

function attachmentFor(note: NewNote): NoteAttachment {
  const given = "to" in note ? note.attachment : undefined;
  const target = "to" in note ? given === "network" && note.to : note.networkTarget;
  if (!target) return attachmentOf(Array.isArray(given) ? given : []);
  return sdk().NoteAttachment.newNetworkAccountTarget(toAccountId(target), sdk().NoteExecutionHint.always());
}

export function toNote(note: NewNote): Note {
  const { FungibleAsset, Note, NoteAssets, NoteMetadata, NoteTag } = sdk();
  const tag = new NoteTag(note.askedTag ?? ("to" in note ? describeId(note.to)!.tag() : note.tag));
  return new Note(
    new NoteAssets(note.assets.map(({ assetId, amount }) => new FungibleAsset(toAccountId(assetId), amount))),
    new NoteMetadata(toAccountId(note.from), toNoteType(note.noteType), tag).withAttachment(
      attachmentFor(note),
    ),
    toRecipient(note),
  );
}
