import type { InputNoteRecord, NoteAttachment, NoteAttachmentData } from "../../driver";
import { formats, protocol } from "../../drivers";
import { isBytes } from "../../values/bytes";
import { badField, show } from "../../values/errors";
import { parseFelt } from "../../values/words";

export type AttachmentInput = bigint[] | Uint8Array | number[];

export function parseAttachment(values: unknown, field: string): bigint[] {
  if (!Array.isArray(values) && !isBytes(values))
    throw badField(field, `${show(values)} is not an array of values.`);
  const most = protocol.limits.attachmentValues;
  if (values.length > most) throw badField(field, `${values.length} values are more than ${most}.`);
  return Array.from(values as unknown[], (value, index) => parseFelt(value, `${field}[${index}]`));
}

/** Up to four values make a word, more make an array. Needs a provider that is ready. */
export function createNoteAttachment(values: AttachmentInput): NoteAttachment {
  const felts = parseAttachment(values, "values");
  return formats().toObject("attachment", felts);
}

/** The values attached to a note, or null if it has none. */
export function readNoteAttachment(note: InputNoteRecord): NoteAttachmentData | null {
  return formats().toPlain("attachment", note);
}
