import type { NoteId } from "../../driver";
import { formats, protocol } from "../../drivers";
import { badField, hasCode, messageOf, type MidenError } from "../../values/errors";
import { readFileAs, type FileInput } from "../../values/file-input";
import { parseDigest } from "../../values/words";
import { act } from "../runtime/action";
import type { Miden } from "../runtime/miden";
import { origins } from "./origins";

/** Four times the largest note that the transport carries, which leaves room for hex. */
const MAX_FILE = { bytes: 2_048_000, inWords: "any note (2048000 bytes)" };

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
  return act(miden, async ({ ledger }) => {
    const id = parseDigest(noteId, "noteId");
    const file = await ledger.exportNote(id, compact);
    if (!file)
      throw badField("noteId", `this store does not have the details of note ${id}.`, "NOTE_NOT_FOUND");
    return file;
  });
}

function badFile(reason: string): MidenError {
  return badField("noteBytes", reason, "INVALID_NOTE");
}

/** Returns the note's id. Importing a note again changes nothing. */
export function importNote(miden: Miden, noteBytes: FileInput): Promise<string> {
  return act(miden, async (backend) => {
    const { file, id: name } = await readFileAs(noteBytes, formats().noteFile, MAX_FILE, badFile);
    try {
      await backend.write(() => backend.ledger.importNote({ file }));
    } catch (error) {
      if (!hasCode(error, "INVALID_NOTE") && !protocol.says(error, "badNote")) throw error;
      throw badField("noteBytes", messageOf(error), "INVALID_NOTE", error);
    }
    const id = await backend.ledger.noteId(name);
    await origins.save(backend.store, id, "file");
    await backend.changes.publish("notes");
    return id;
  });
}
