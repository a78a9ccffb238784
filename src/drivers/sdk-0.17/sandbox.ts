/** Where the SDK's embedded chain tells a store less than a node does. Callers hold the store lock. */
import type { Note } from "@miden-sdk/miden-sdk";
import { write } from "../../platform/tables";
import type { Connection } from "../common/connection";
import { line, type NoteRow } from "../common/line";
import { OUTPUT_STATE, readNoteRow } from "../common/tables/rows";

/**
 * It reports a transaction without its notes, so one whose tag the store does not follow would stay expected for good.
 * Such a note is marked as committed after a sync, though it has no proof.
 */
export async function commitSent(connection: Connection): Promise<void> {
  const db = await connection.database();
  const expected = IDBKeyRange.upperBound(OUTPUT_STATE.lastExpected);
  const rows: NoteRow[] = await db.getAllFromIndex("outputNotes", "stateDiscriminant", expected);
  if (rows.length === 0) return;
  const onChain = await connection.sandbox!.among(rows.map(({ noteId }) => noteId!));
  const committed = rows.filter(({ noteId }) => onChain.includes(noteId!));
  const step = OUTPUT_STATE.lastUnspent - OUTPUT_STATE.lastExpected;
  await write(db, ["outputNotes"], (tx) =>
    Promise.all(
      committed.map((row) =>
        tx.objectStore("outputNotes").put({ ...row, stateDiscriminant: row.stateDiscriminant + step }),
      ),
    ),
  );
}

/**
 * Only the client that submitted a private note has an attachment of more than one word, and any other passes the note
 * over. Gives such a note if it has committed. The chain's one store has made it, and so has all of it.
 */
export async function passedOver(connection: Connection, name: string): Promise<Note | undefined> {
  const row = connection.sandbox && (await readNoteRow(await connection.database(), name, "sent"));
  if (!row || row.stateDiscriminant <= OUTPUT_STATE.lastExpected) return undefined;
  const note = await connection.withStore((client) => line().notes.loadSent(client, row));
  return note?.attachments().some((attachment) => attachment.toWords().length > 1) ? note : undefined;
}
