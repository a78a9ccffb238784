import { compactFile, expandFile, isCompact } from "../../sdk/compact-note";
import { exportNoteFile, noteIdInFile } from "../../sdk/note-transfer";
import type { NoteId } from "../../sdk/types";
import { decodeText } from "../../values/bytes";
import { badField, hasCode, messageOf, show, type MidenError } from "../../values/errors";
import { readFileInput, type FileInput } from "../../values/file-input";
import { readPastedFile } from "../../values/pasted";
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

const NOTE_FILE = {
  name: "a note file",
  isBinary: (bytes: Uint8Array) => isCompact(bytes) || decodeText(bytes.subarray(0, 4)) === "note",
  parse(bytes: Uint8Array) {
    const file = expandFile(bytes);
    return { file, id: noteIdInFile(file) };
  },
};

function badFile(reason: string): MidenError {
  return badField("noteBytes", reason, "INVALID_NOTE");
}

/** Returns the note's id. Importing a note again changes nothing. */
export function importNote(miden: Miden, noteBytes: FileInput): Promise<string> {
  return act(miden, async (backend) => {
    const input = await readFileInput(noteBytes, MAX_FILE_BYTES, () =>
      badFile(`it is larger than any note (${MAX_FILE_BYTES} bytes).`),
    );
    if (input === null) throw badFile(`${show(noteBytes)} is not a note file as text, bytes or a File.`);
    const { file, id } = readPastedFile(input, NOTE_FILE, badFile);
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
