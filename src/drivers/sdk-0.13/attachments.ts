import type { InputNoteRecord, Note, NoteAttachment } from "@miden-sdk/miden-sdk";
import type { NoteAttachmentData } from "../../driver";
import { sdk } from "../common/load";
import { fromWord, toFelts, toWord } from "../common/objects";

/** Up to four values make a word, more make an array. */
export function attachmentOf(values: bigint[]): NoteAttachment {
  const felts = [...values];
  const { NoteAttachment, NoteAttachmentScheme } = sdk();
  if (felts.length === 0) return new NoteAttachment();
  while (felts.length % 4 !== 0) felts.push(0n);
  return felts.length === 4
    ? NoteAttachment.newWord(NoteAttachmentScheme.none(), toWord(felts))
    : NoteAttachment.newArray(NoteAttachmentScheme.none(), toFelts(felts));
}

export function readAttachment(note: InputNoteRecord | Note): NoteAttachmentData | null {
  const attachment = note.metadata()?.attachment();
  const word = attachment?.asWord();
  if (word) return { values: fromWord(word), kind: "word" };
  const array = attachment?.asArray();
  if (!array) return null;
  return {
    values: Array.from({ length: array.length() }, (_, index) => array.get(index).asInt()),
    kind: "array",
  };
}
