/** Takes an applied transaction out of the store, or puts it back. The SDK can do neither. */
import { concatBytes, toLittleEndian } from "../../values/bytes";
import type { Row, Writing } from "./database";
import type { Database } from "./open";
import { noteStatusOf, OUTPUT_STATE, TRANSACTION_STATUSES, type AccountRow, type NoteRow } from "./rows";

export const ROLLBACK_TABLES = ["settings", "accounts", "inputNotes", "outputNotes", "transactions"];

/** What applying a transaction touches. */
export interface Footprint {
  transactionId: string;
  finalCommitment: string;
  inputNoteIds: string[];
  outputNoteIds: string[];
  /** Notes that another account is expected to make for this one, such as a swap's payback. */
  futureNoteIds: string[];
}

/** The rows within a footprint at one moment. */
export interface Image {
  account?: AccountRow;
  notes: NoteRow[];
}

function noteIdsOf(footprint: Footprint): string[] {
  return [...footprint.inputNoteIds, ...footprint.outputNoteIds, ...footprint.futureNoteIds];
}

export async function captureImage(db: Database, footprint: Footprint): Promise<Image> {
  const notes: (NoteRow | undefined)[] = await Promise.all(
    noteIdsOf(footprint).map((id) => db.get("inputNotes", id)),
  );
  return {
    account: await db.get("accounts", footprint.finalCommitment),
    notes: notes.filter((row) => !!row),
  };
}

async function setStatus(
  tx: Writing,
  id: string,
  status: "committed" | "discarded",
  detail: Uint8Array,
): Promise<void> {
  const transactions = tx.objectStore("transactions");
  const row: Row | undefined = await transactions.get(id);
  const statusVariant = TRANSACTION_STATUSES.indexOf(status);
  if (row && row.statusVariant !== statusVariant) {
    await transactions.put({
      ...row,
      statusVariant,
      status: concatBytes(Uint8Array.of(statusVariant), detail),
    });
  }
}

const STALE = Uint8Array.of(3);

/** Leaves alone whatever a sync has learnt since. Output notes stay: if they ever commit, so did the transaction. */
export async function undo(tx: Writing, footprint: Footprint, before: Image): Promise<void> {
  await setStatus(tx, footprint.transactionId, "discarded", STALE);
  if (!before.account) await tx.objectStore("accounts").delete(footprint.finalCommitment);
  const notes = tx.objectStore("inputNotes");
  for (const id of noteIdsOf(footprint)) {
    const status = noteStatusOf(await notes.get(id));
    if (status !== "processing" && status !== "expected") continue;
    const original = before.notes.find((row) => row.noteId === id);
    await (original ? notes.put(original) : notes.delete(id));
  }
}

/** Puts an account state back, and lifts the lock that the SDK sets on meeting a state it does not know. */
async function restoreAccountState(tx: Writing, state: AccountRow): Promise<void> {
  const accounts = tx.objectStore("accounts");
  const rows: AccountRow[] = await accounts.index("id").getAll(state.id);
  for (const row of [...rows.filter(({ locked }) => locked), state])
    await accounts.put({ ...row, locked: false });
}

export async function selectAccountState(tx: Writing, state: AccountRow): Promise<void> {
  const accounts = tx.objectStore("accounts");
  const rows: AccountRow[] = await accounts.index("id").getAll(state.id);
  for (const row of rows)
    if (BigInt(row.nonce) >= BigInt(state.nonce)) await accounts.delete(row.accountCommitment);
  await restoreAccountState(tx, state);
}

export async function lockAccount(tx: Writing, id: string): Promise<void> {
  const accounts = tx.objectStore("accounts");
  const rows: AccountRow[] = await accounts.index("id").getAll(id);
  for (const row of rows) if (!row.locked) await accounts.put({ ...row, locked: true });
}

export async function redo(tx: Writing, footprint: Footprint, after: Image, block: number): Promise<void> {
  const now = Math.floor(Date.now() / 1000);
  await setStatus(
    tx,
    footprint.transactionId,
    "committed",
    concatBytes(toLittleEndian(block, 4), toLittleEndian(now, 8)),
  );
  if (after.account) await restoreAccountState(tx, after.account);
  const notes = tx.objectStore("inputNotes");
  for (const row of after.notes) if (!(await notes.count(row.noteId))) await notes.put(row);
}

/** Removes the last traces of a transaction that can no longer commit. */
export async function dropOutputNotes(tx: Writing, noteIds: string[]): Promise<void> {
  const notes = tx.objectStore("outputNotes");
  for (const id of noteIds) {
    const row: NoteRow | undefined = await notes.get(id);
    if (row && row.stateDiscriminant <= OUTPUT_STATE.lastExpected) await notes.delete(id);
  }
}
