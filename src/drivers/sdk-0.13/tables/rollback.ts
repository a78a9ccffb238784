/** Takes an applied transaction out of the store, or puts it back. The SDK can do neither. */
import type { Footprint, Rewrite } from "../../../driver";
import type { Database } from "../../../platform/database";
import type { RecordChange } from "../../../platform/records";
import { putSettings, write, type Row, type Writing } from "../../../platform/tables";
import type { HexId } from "../../../values/account-id";
import { concatBytes, toLittleEndian } from "../../../values/bytes";
import { noteStatusOf, OUTPUT_STATE, TRANSACTION_STATUSES, type AccountRow, type NoteRow } from "./rows";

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
async function undo(tx: Writing, footprint: Footprint, before: Rows): Promise<void> {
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

async function selectAccountState(tx: Writing, state: AccountRow): Promise<void> {
  const accounts = tx.objectStore("accounts");
  const rows: AccountRow[] = await accounts.index("id").getAll(state.id);
  for (const row of rows)
    if (BigInt(row.nonce) >= BigInt(state.nonce)) await accounts.delete(row.accountCommitment);
  await restoreAccountState(tx, state);
}

async function lockAccount(tx: Writing, id: string): Promise<void> {
  const accounts = tx.objectStore("accounts");
  const rows: AccountRow[] = await accounts.index("id").getAll(id);
  for (const row of rows) if (!row.locked) await accounts.put({ ...row, locked: true });
}

async function redo(tx: Writing, footprint: Footprint, after: Rows, block: number): Promise<void> {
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
async function dropOutputNotes(tx: Writing, noteIds: string[]): Promise<void> {
  const notes = tx.objectStore("outputNotes");
  for (const id of noteIds) {
    const row: NoteRow | undefined = await notes.get(id);
    if (row && row.stateDiscriminant <= OUTPUT_STATE.lastExpected) await notes.delete(id);
  }
}

async function dropExpectedNotes(tx: Writing, ids: string[]): Promise<void> {
  const [notes, tags] = [tx.objectStore("inputNotes"), tx.objectStore("tags")];
  for (const id of ids) if (noteStatusOf(await notes.get(id)) === "expected") await notes.delete(id);
  const rows: { id: number; sourceNoteId: string }[] = await tags.getAll();
  for (const row of rows) if (ids.includes(row.sourceNoteId)) await tags.delete(row.id);
}

const REWRITTEN = [
  "settings",
  "accounts",
  "accountAuth",
  "inputNotes",
  "outputNotes",
  "tags",
  "transactions",
];

export function rewrite(db: Database, steps: Rewrite[], records: RecordChange[] = []): Promise<void> {
  return write(db, REWRITTEN, async (tx) => {
    for (const step of steps) {
      if (step.kind === "undo") await undo(tx, step.footprint, step.before as Rows);
      else if (step.kind === "redo") await redo(tx, step.footprint, step.after as Rows, step.block);
      else if (step.kind === "select") await selectAccountState(tx, step.state.row as AccountRow);
      else if (step.kind === "lock") await lockAccount(tx, step.accountId);
      else if (step.kind === "prune") await pruneStates(tx, step.accountId, step.needed);
      else if (step.kind === "deleteKeys")
        await Promise.all(step.commitments.map((key) => tx.objectStore("accountAuth").delete(key)));
      else await (step.kind === "forgetSent" ? dropOutputNotes : dropExpectedNotes)(tx, step.noteIds);
    }
    await putSettings(tx, records);
  });
}

/** The SDK reads all of an account's states to find its newest. */
const KEPT_STATES = 8;

/** Deletes an account's oldest states, once there are twice as many as are kept. */
async function pruneStates(tx: Writing, id: HexId, needed: string[]): Promise<void> {
  const accounts = tx.objectStore("accounts");
  if ((await accounts.index("id").getAllKeys(id)).length < 2 * KEPT_STATES) return;
  const states: AccountRow[] = await accounts.index("id").getAll(id);
  const commitments = states
    .sort((a, b) => Number(BigInt(a.nonce) - BigInt(b.nonce)))
    .map((row) => row.accountCommitment);
  const firstNeeded = commitments.findIndex((commitment) => needed.includes(commitment));
  const old = commitments.slice(
    0,
    Math.min(states.length - KEPT_STATES, firstNeeded < 0 ? Infinity : firstNeeded),
  );
  await Promise.all(old.map((commitment) => accounts.delete(commitment)));
  // Chromium keeps a deleted row's index entry, and steps over it in every read, until a write transaction meets it.
  await accounts.index("id").getAllKeys(id);
}
