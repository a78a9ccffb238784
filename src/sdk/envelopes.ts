import type { Note } from "@miden-sdk/miden-sdk";
import { concatBytes, fromHex, toHex } from "../values/bytes";
import { sdk } from "./load";
import { detailsOf, serializeDetails } from "./note-files";
import { take } from "./objects";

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

/** Null for garbage. */
export function tagOf(envelope: Envelope): number | null {
  const note = unseal(envelope);
  return note && take(note, () => note.metadata().tag().asU32());
}

const MAX_TRANSPORT_BYTES = 512_000;

export function fitsTransport({ details }: Envelope): boolean {
  return details.length <= MAX_TRANSPORT_BYTES;
}
