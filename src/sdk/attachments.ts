import type { InputNoteRecord, NoteAttachment } from "@miden-sdk/miden-sdk";
import { isBytes } from "../values/bytes";
import { badField, show } from "../values/errors";
import { parseFelt } from "../values/words";
import { sdk } from "./load";
import { fromWord, toFelts, toWord } from "./objects";

export type AttachmentInput = bigint[] | Uint8Array | number[];

/** What `readNoteAttachment` gives. */
export interface NoteAttachmentData {
  /** Padded with zeros to a multiple of four. */
  values: bigint[];
  kind: "word" | "array";
}

const MAX_VALUES = 2048;

export function parseAttachment(values: unknown, field: string): bigint[] {
  if (!Array.isArray(values) && !isBytes(values))
    throw badField(field, `${show(values)} is not an array of values.`);
  if (values.length > MAX_VALUES)
    throw badField(field, `${values.length} values are more than ${MAX_VALUES}.`);
  return Array.from(values as unknown[], (value, index) => parseFelt(value, `${field}[${index}]`));
}

/** Up to four values make a word, more make an array. Needs a provider that is ready. */
export function createNoteAttachment(values: AttachmentInput): NoteAttachment {
  const felts = parseAttachment(values, "values");
  const { NoteAttachment, NoteAttachmentScheme } = sdk();
  if (felts.length === 0) return new NoteAttachment();
  while (felts.length % 4 !== 0) felts.push(0n);
  return felts.length === 4
    ? NoteAttachment.newWord(NoteAttachmentScheme.none(), toWord(felts))
    : NoteAttachment.newArray(NoteAttachmentScheme.none(), toFelts(felts));
}

/** The values attached to a note, or null if it has none. */
export function readNoteAttachment(note: InputNoteRecord): NoteAttachmentData | null {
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
