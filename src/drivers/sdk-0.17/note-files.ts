/**
 * A file of a note that has not committed holds only its details, which do not give its id. So the note's metadata is
 * added in a field that the SDK passes over. See `docs/reference/formats.md`.
 */
import type { Note, NoteDetails, NoteFile, NoteScript } from "@miden-sdk/miden-sdk";
import { bytesField, decodeMessage } from "../../platform/grpc";
import { concatBytes } from "../../values/bytes";
import { sdk } from "../common/load";
import { bytesOf, take, toFelts, toWord } from "../common/objects";
import { commitmentOf, idFrom, metadataOf } from "./headers";
import { within } from "./messages";

const METADATA = 2001;
/** The fields that lead from a file to its expected note. */
const EXPECTED = [1, 2];

export function expectedFile(details: NoteDetails, tag: number, afterBlock: number): NoteFile {
  return sdk().NoteFile.fromExpectedNote(details, new (sdk().NoteTag)(tag), afterBlock);
}

function withMetadata(file: NoteFile, metadata: Uint8Array | undefined): Uint8Array {
  return concatBytes(bytesOf(file), ...(metadata ? [bytesField(METADATA, metadata)] : []));
}

export function searchFile(details: NoteDetails, tag: number, whole?: Note): Uint8Array {
  return withMetadata(expectedFile(details, tag, 0), whole && metadataOf(whole));
}

/** The key of its note's row, which a file with only an id lacks, and its id, which one with only details lacks. */
export function namesIn(bytes: Uint8Array): { key?: string; id?: string } {
  return take(sdk().NoteFile.deserialize(bytes), (file) => {
    const note = file.note();
    const details = note ? new (sdk().NoteDetails)(note.assets(), note.recipient()) : file.noteDetails();
    const [key, [metadata]] = [details && take(details, commitmentOf), decodeMessage(bytes)(METADATA)];
    return { key, id: file.noteId()?.toString() ?? (metadata && idFrom(decodeMessage(metadata), key!)) };
  });
}

/** As a `NoteDetails` message. */
export function encodeDetails(details: NoteDetails): Uint8Array {
  return within(bytesOf(expectedFile(details, 0, 0)), ...EXPECTED)(1)[0]!;
}

export function decodeDetails(message: Uint8Array): NoteDetails {
  const expected = concatBytes(bytesField(1, message), bytesField(2, bytesField(1)));
  const file = EXPECTED.reduceRight((inner, field) => bytesField(field, inner), expected);
  return take(sdk().NoteFile.deserialize(file), (parsed) => parsed.noteDetails()!);
}

/** A script as a file has it. */
export function scriptBytes(script: NoteScript): Uint8Array {
  const { NoteAssets, NoteDetails, NoteRecipient, NoteStorage } = sdk();
  const recipient = new NoteRecipient(toWord([0n, 0n, 0n, 0n]), script, new NoteStorage(toFelts([])));
  return within(encodeDetails(new NoteDetails(new NoteAssets([]), recipient)), 2)(2)[0]!;
}
