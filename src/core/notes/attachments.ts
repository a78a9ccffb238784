import type { InputNoteRecord, NoteAttachment, NoteAttachmentData } from "../../driver";
import { formats, protocol } from "../../drivers";
import { isBytes } from "../../values/bytes";
import { badField, show } from "../../values/errors";
import { parseFelt } from "../../values/words";

/** The numbers to attach to a note, which anyone can read. */
export type AttachmentInput = bigint[] | Uint8Array | number[];

export function parseAttachment(values: unknown, field: string): bigint[] {
  if (!Array.isArray(values) && !isBytes(values))
    throw badField(field, `${show(values)} is not an array of values.`);
  const most = protocol.limits.attachmentValues;
  if (values.length > most) throw badField(field, `${values.length} values are more than ${most}.`);
  return Array.from(values as unknown[], (value, index) => parseFelt(value, `${field}[${index}]`));
}

/**
 * Makes the SDK's attachment from numbers. Up to four make a word and more make an array, up to the limit
 * in `docs/reference/protocols.md`. It needs a provider that is ready.
 */
export function createNoteAttachment(values: AttachmentInput): NoteAttachment {
  const felts = parseAttachment(values, "values");
  return formats().toObject("attachment", felts);
}

/**
 * Gives the values attached to a note, or null if it has none. They are padded with zeros to a multiple of
 * four.
 */
export function readNoteAttachment(note: InputNoteRecord): NoteAttachmentData | null {
  return formats().toPlain("attachment", note);
}
