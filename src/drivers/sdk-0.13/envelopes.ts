import type { Note } from "@miden-sdk/miden-sdk";
import type { Envelope } from "../../platform/transport";
import { concatBytes, fromHex, toHex } from "../../values/bytes";
import { sdk } from "../common/load";
import { serializeDetails } from "./note-files";
import { detailsOf, take } from "../common/objects";

const ID_LENGTH = 32;

/** A serialized note is its metadata and then its details. An envelope's header is its id and that metadata. */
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
export function tagOn(envelope: Envelope): number | null {
  const note = unseal(envelope);
  return note && take(note, () => note.metadata().tag().asU32());
}
