import type { Note } from "@miden-sdk/miden-sdk";
import { concatBytes, fromHex, toHex } from "../values/bytes";
import { sdk } from "./load";
import { detailsOf, searchFile, serializeDetails } from "./note-files";

/** A private note as it travels. */
export interface Envelope {
  /** The note's id, then its metadata. */
  header: Uint8Array;
  details: Uint8Array;
}

const ID_LENGTH = 32;

/** A serialized note is its metadata followed by its details. */
export function seal(note: Note): Envelope {
  const details = serializeDetails(detailsOf(note));
  const metadata = note.serialize().subarray(0, -details.length);
  return { header: concatBytes(fromHex(note.id().toString()), metadata), details };
}

/** The id that the sender claims. */
export function idOf({ header }: Envelope): string {
  return toHex(header.subarray(0, ID_LENGTH));
}

/** Null for garbage, which anyone can post. */
export function unseal(envelope: Envelope): Note | null {
  try {
    const note = sdk().Note.deserialize(concatBytes(envelope.header.subarray(ID_LENGTH), envelope.details));
    return note.id().toString() === idOf(envelope) ? note : null;
  } catch {
    return null;
  }
}

/** The note's tag, and a file that makes the SDK search for it after a block. Null for garbage. */
export function searchFileOf(envelope: Envelope, afterBlock: number): Uint8Array | null {
  const note = unseal(envelope);
  return note && searchFile(detailsOf(note), note.metadata().tag().asU32(), afterBlock);
}
