import { compactFile, expandFile, isCompact } from "../../sdk/compact-note";
import { exportNoteFile, noteIdInFile } from "../../sdk/note-transfer";
import type { NoteId } from "../../sdk/types";
import { decodeBinaryText, decodeText } from "../../values/bytes";
import { badField, hasCode, messageOf } from "../../values/errors";
import { readFileInput, type FileInput } from "../../values/file-input";
import { parseDigest } from "../../values/words";
import { act } from "../runtime/action";
import type { Miden } from "../runtime/miden";
import { origins } from "./origins";

/** Four times the largest note that the transport carries, which leaves room for hex. */
const MAX_FILE_BYTES = 2_048_000;

/** The options of `exportNote`. */
export interface ExportNoteOptions {
  /** Leaves a standard script out, so that the file fits a QR code. Only this library reads that form. */
  compact?: boolean;
}

/** A note as a file: with its proof once it has committed, and before that with the tag to find it by. */
export function exportNote(
  miden: Miden,
  noteId: string | NoteId,
  { compact }: ExportNoteOptions = {},
): Promise<Uint8Array> {
  return act(miden, async ({ store }) => {
    const id = parseDigest(noteId, "noteId");
    const file = await exportNoteFile(store, id);
    if (!file)
      throw badField("noteId", `this store does not have the details of note ${id}.`, "NOTE_NOT_FOUND");
    return compact ? compactFile(file) : file;
  });
}

/** The file may hold the note's bytes, or those bytes as base64 or hex. */
async function readInput(input: FileInput): Promise<Uint8Array | null> {
  const file = await readFileInput(input, MAX_FILE_BYTES, () =>
    badField("noteBytes", `it is larger than any note (${MAX_FILE_BYTES} bytes).`, "INVALID_NOTE"),
  );
  if (typeof file === "string") return decodeBinaryText(file);
  return !file || isCompact(file) || decodeText(file.subarray(0, 4)) === "note"
    ? file
    : decodeBinaryText(decodeText(file));
}

/** Returns the note's id. Importing a note again changes nothing. */
export function importNote(miden: Miden, noteBytes: FileInput): Promise<string> {
  return act(miden, async (backend) => {
    const file = expandFile((await readInput(noteBytes)) ?? new Uint8Array());
    let id: string;
    try {
      id = noteIdInFile(file);
    } catch (cause) {
      throw badField(
        "noteBytes",
        "it is not a note file as bytes, base64 or hex, or it is cut short.",
        "INVALID_NOTE",
        cause,
      );
    }
    try {
      await backend.write(() => backend.store.engine.run("importNote", { file, afterBlock: 0 }));
    } catch (error) {
      if (!hasCode(error, "INVALID_NOTE") && !/note import error|not found/i.test(messageOf(error)))
        throw error;
      throw badField("noteBytes", messageOf(error), "INVALID_NOTE", error);
    }
    await origins.save(backend.store, id, "file");
    await backend.changes.publish("notes");
    return id;
  });
}
