/** Reads and edits of the tables that every SDK line has. An edit gives the tables that it changes. */

export const KEY_TABLE = "accountAuth";

/** In hex. */
export const secretIn = (keyRow) => keyRow.secretKeyHex;

export function withoutNotes({ inputNotes, outputNotes }, ids, keepSent) {
  const without = (rows) => rows.filter(({ noteId }) => !ids.includes(noteId));
  return { inputNotes: without(inputNotes), outputNotes: keepSent ? outputNotes : without(outputNotes) };
}

export const receivedNoteIds = ({ inputNotes }) => inputNotes.map(({ noteId }) => noteId);

/** The notes that the store has made, and that are not yet in a block. */
export const pendingNoteIds = ({ outputNotes }) =>
  outputNotes.filter((row) => row.stateDiscriminant < 2).map((row) => row.noteId);

/** Fills the store up to `count` different tags, from 1 on. */
export function withTags({ tags }, count) {
  const added = Array.from({ length: count - new Set(tags.map(({ tag }) => tag)).size }, (_, tag) => ({
    tag: Buffer.from(Uint32Array.of(tag + 1).buffer).toString("base64"),
    sourceNoteId: "",
    sourceAccountId: "",
  }));
  return { tags: [...tags, ...added] };
}

export const writtenBy = ({ settings }, version) => ({
  settings: settings.map((row) =>
    row.key === "clientVersion" ? { ...row, value: new TextEncoder().encode(version) } : row,
  ),
});
