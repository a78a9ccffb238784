/** An envelope is what the transport takes: a `NoteHeader` and a `NoteDetails` message. */
import type { Note, NoteDetails } from "@miden-sdk/miden-sdk";
import { decodeMessage } from "../../platform/grpc";
import type { Envelope } from "../../platform/transport";
import { detailsOf, take } from "../common/objects";
import { commitmentOf, headerOf, idInHeader, tagInHeader } from "./headers";
import { wordIn } from "./messages";
import { decodeDetails, encodeDetails } from "./note-files";

const NO_ID = `0x${"0".repeat(64)}`;

export function seal(note: Note): Envelope {
  return { header: headerOf(note), details: take(detailsOf(note), encodeDetails) };
}

export function idOf({ header }: Envelope): string {
  try {
    return idInHeader(decodeMessage(header));
  } catch {
    return NO_ID;
  }
}

/** Null for garbage. */
export function unseal(envelope: Envelope): NoteDetails | null {
  try {
    const details = decodeDetails(envelope.details);
    const isSound =
      commitmentOf(details) === wordIn(decodeMessage(envelope.header), 2) && idOf(envelope) !== NO_ID;
    return isSound ? details : null;
  } catch {
    return null;
  }
}

export function tagOn(envelope: Envelope): number | null {
  const details = unseal(envelope);
  return details && take(details, () => tagInHeader(decodeMessage(envelope.header)));
}
