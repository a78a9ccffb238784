/** Takes an applied transaction out of the store, or puts it back. The SDK can do neither. */
import type { Footprint, Rewrite } from "../../../driver";
import type { Database } from "../../../platform/database";
import type { RecordChange } from "../../../platform/records";
import { putSettings, write, type Row, type Writing } from "../../../platform/tables";
import type { HexId } from "../../../values/account-id";
import { line, type AccountRow, type NoteRow } from "../line";
import { addParcel } from "./parcels";
import { findNoteRow, keyOfRow, noteStatusOf, OUTPUT_STATE, readNoteRow, TRANSACTION_STATUSES } from "./rows";

/** A checkpoint: the rows within a footprint at one moment. */
export interface Rows {
  account?: AccountRow;
  notes: NoteRow[];
}

function noteIdsOf(footprint: Footprint): string[] {
  return [...footprint.inputNoteIds, ...footprint.outputNoteIds, ...footprint.futureNoteIds];
}

export async function captureRows(db: Database, footprint: Footprint): Promise<Rows> {
  const notes: (NoteRow | undefined)[] = await Promise.all(
    noteIdsOf(footprint).map((id) => readNoteRow(db, id)),
  );
  return {
    account: await line().tables.readState(db, footprint.accountId, footprint.finalCommitment),
    notes: notes.filter((row) => !!row),
  };
}

/** Without a block the transaction is discarded. */
async function setStatus(tx: Writing, id: string, block: number | null): Promise<void> {
  const transactions = tx.objectStore("transactions");
  const row: Row | undefined = await transactions.get(id);
  const statusVariant = TRANSACTION_STATUSES.indexOf(block === null ? "discarded" : "committed");
  if (!row || row.statusVariant === statusVariant) return;
  await transactions.put({
    ...row,
    statusVariant,
    status: line().tables.status(block, Math.floor(Date.now() / 1000)),
  });
}

/** Leaves alone whatever a sync has learnt since. Output notes stay: if they ever commit, so did the transaction. */
async function undo(tx: Writing, footprint: Footprint, before: Rows): Promise<void> {
  await setStatus(tx, footprint.transactionId, null);
  if (!before.account) await line().tables.dropState(tx, footprint.accountId, footprint.finalCommitment);
  const notes = tx.objectStore("inputNotes");
  for (const id of noteIdsOf(footprint)) {
    const now = await findNoteRow(notes, id);
    if (!now || !["processing", "expected"].includes(noteStatusOf(now)!)) continue;
    const original = before.notes.find((row) => keyOfRow(row) === keyOfRow(now));
    await (original ? notes.put(original) : notes.delete(keyOfRow(now)));
  }
}

async function redo(tx: Writing, footprint: Footprint, after: Rows, block: number): Promise<void> {
  await setStatus(tx, footprint.transactionId, block);
  if (after.account) await line().tables.restoreState(tx, after.account);
  const notes = tx.objectStore("inputNotes");
  for (const row of after.notes) if (!(await notes.count(keyOfRow(row)))) await notes.put(row);
}

/** Removes the last traces of a transaction that can no longer commit. */
async function dropOutputNotes(tx: Writing, noteIds: string[]): Promise<void> {
  const notes = tx.objectStore("outputNotes");
  for (const id of noteIds) {
    const row = await findNoteRow(notes, id);
    if (row && row.stateDiscriminant <= OUTPUT_STATE.lastExpected) await notes.delete(keyOfRow(row));
  }
}

async function dropExpectedNotes(tx: Writing, ids: string[]): Promise<void> {
  const [notes, tags] = [tx.objectStore("inputNotes"), tx.objectStore("tags")];
  const keys = [...ids];
  for (const id of ids) {
    const row = await findNoteRow(notes, id);
    if (row) keys.push(keyOfRow(row));
    if (noteStatusOf(row) === "expected") await notes.delete(keyOfRow(row!));
  }
  const rows: { id: number; sourceNoteId: string }[] = await tags.getAll();
  for (const row of rows) if (keys.includes(row.sourceNoteId)) await tags.delete(row.id);
}

const REWRITTEN = ["settings", "accountAuth", "inputNotes", "outputNotes", "tags", "transactions"];

export function rewrite(db: Database, steps: Rewrite[], records: RecordChange[] = []): Promise<void> {
  const { stateTables, selectState, lock } = line().tables;
  const added = steps.flatMap((step) => (step.kind === "add" ? Object.keys(step.parcel) : []));
  return write(db, [...new Set([...REWRITTEN, ...stateTables, ...added])], async (tx) => {
    for (const step of steps) {
      if (step.kind === "add") await addParcel(tx, step.parcel);
      else if (step.kind === "decide") await setStatus(tx, step.transactionId, step.block);
      else if (step.kind === "undo") await undo(tx, step.footprint, step.before as Rows);
      else if (step.kind === "redo") await redo(tx, step.footprint, step.after as Rows, step.block);
      else if (step.kind === "select") await selectState(tx, step.state.row as AccountRow);
      else if (step.kind === "lock") await lock(tx, step.accountId);
      else if (step.kind === "prune") await pruneStates(tx, step.accountId, step.needed);
      else if (step.kind === "deleteKeys")
        await Promise.all(step.commitments.map((key) => tx.objectStore("accountAuth").delete(key)));
      else await (step.kind === "forgetSent" ? dropOutputNotes : dropExpectedNotes)(tx, step.noteIds);
    }
    await putSettings(tx, records);
  });
}

/** Reading an account's states costs more with each. */
const KEPT_STATES = 8;

/** Deletes an account's oldest states, once there are twice as many as are kept. */
function pruneStates(tx: Writing, id: HexId, needed: string[]): Promise<void> {
  const pick = (commitments: string[]): number => {
    const firstNeeded = commitments.findIndex((commitment) => needed.includes(commitment));
    return Math.min(commitments.length - KEPT_STATES, firstNeeded < 0 ? Infinity : firstNeeded);
  };
  return line().tables.prune(tx, id, pick, 2 * KEPT_STATES);
}
