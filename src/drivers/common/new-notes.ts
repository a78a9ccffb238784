import type { Note, NoteRecipient } from "@miden-sdk/miden-sdk";
import type { Consumed, NewNote, Recipient } from "../../driver";
import { line, type Attached } from "./line";
import { sdk } from "./load";
import { bytesOf, fromWord, take, toAccountId, toFelts, toNoteType, toWord } from "./objects";
import { paymentRecipient } from "./standard-notes";

export function toRecipient(recipient: NonNullable<Consumed["expected"]>[number]): NoteRecipient {
  if ("to" in recipient) return paymentRecipient(recipient);
  const { serialNumber, script, inputs } = recipient;
  return take(sdk().NoteScript.deserialize(script), (parsed) =>
    line().notes.recipient(toWord(serialNumber), parsed, toFelts(inputs)),
  );
}

/** The recipient of one of the SDK's notes, or that recipient itself. Null for any other value. */
export function recipientIn(value: unknown): Recipient | null {
  const recipient = value instanceof sdk().Note ? value.recipient() : value;
  if (!(recipient instanceof sdk().NoteRecipient)) return null;
  return {
    serialNumber: fromWord(recipient.serialNum()),
    script: bytesOf(recipient.script()),
    inputs: line().notes.inputsOf(recipient),
  };
}

function attachmentFor(note: NewNote): Attached {
  if (!("to" in note)) return { values: note.attachment ?? [], target: note.networkTarget };
  return note.attachment === "network" ? { values: [], target: note.to } : { values: note.attachment ?? [] };
}

export function toNote(note: NewNote): Note {
  const { FungibleAsset, NoteAssets, NoteMetadata, NoteTag } = sdk();
  const tag = new NoteTag(
    note.askedTag ?? ("to" in note ? line().protocol.describeId(note.to)!.tag() : note.tag),
  );
  return line().notes.note(
    new NoteAssets(note.assets.map(({ assetId, amount }) => new FungibleAsset(toAccountId(assetId), amount))),
    new NoteMetadata(toAccountId(note.from), toNoteType(note.noteType), tag),
    toRecipient(note),
    attachmentFor(note),
  );
}
