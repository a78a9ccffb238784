import type { Ledger, TrackedTag } from "../../driver";
import { write } from "../../platform/tables";
import { toBase64, toLittleEndian } from "../../values/bytes";
import { learnState, statesOf } from "./account-states";
import { exportAccountFile, loadAccount, loadHeaders } from "./accounts";
import type { Context } from "./context";
import { loadHistory } from "./history";
import { readKey } from "./keys";
import { line } from "./line";
import { addAccount, deriveAccount } from "./new-accounts";
import { exportNoteFile, importNoteFrom, nameOfNote } from "./note-transfer";
import { loadNotes, loadWholeNote } from "./notes";
import { listNames, pack, packContents } from "./tables/parcels";
import { captureRows, rewrite } from "./tables/rollback";
import {
  noteStatusOf,
  outputNoteStatus,
  readHead,
  readNoteRow,
  readTags,
  readTransaction,
  syncHeight,
} from "./tables/rows";
import { readSnapshot } from "./tables/snapshot";

async function track(
  { connection, db }: Context,
  { tag, accountId }: TrackedTag,
  isTracked: boolean,
): Promise<void> {
  if (!accountId)
    return connection.withStore((client) =>
      isTracked ? client.addTag(String(tag)) : client.removeTag(String(tag)),
    );
  // The SDK writes such a row only for an account that it holds.
  if ((await readTags(db)).some((row) => row.accountId === accountId)) return;
  const row = { tag: toBase64(toLittleEndian(tag, 4)), sourceNoteId: "", sourceAccountId: accountId };
  await write(db, ["tags"], (tx) => tx.objectStore("tags").put(row));
}

export function createLedger(store: Context): Ledger {
  const { db, engine } = store;
  return {
    height: () => syncHeight(db),
    sync: (isLarge) => engine.run("sync", isLarge),
    snapshot: (previous, hasGrown) => readSnapshot(db, previous, hasGrown),
    head: (id) => readHead(db, id),
    account: (id) => loadAccount(store, id),
    accounts: () => loadHeaders(store),
    addAccount: (source, keystore) => addAccount(store, source, keystore),
    deriveAccount: (recipe) => deriveAccount(store, recipe),
    exportAccount: (id, states, keystore) => exportAccountFile(store, id, states, keystore),
    states: (of) => statesOf(store, of),
    learnState: (account) => learnState(store, account),
    key: (commitment) => readKey(db, commitment),
    noteStatus: async (id, side) =>
      side ? outputNoteStatus(db, id) : noteStatusOf(await readNoteRow(db, id)),
    wholeNote: (id, side) => loadWholeNote(store, id, side),
    notes: (ids) => loadNotes(store, ids),
    importNote: (source) => importNoteFrom(store, source),
    noteId: (name) => nameOfNote(db, name),
    exportNote: (id, isCompact) => exportNoteFile(store, id, isCompact),
    tags: () => readTags(db),
    track: (tag, isTracked) => track(store, tag, isTracked),
    transaction: (id) => readTransaction(db, id),
    learnFilter: async (filter) => line().transactions.learnFilter?.(store, filter),
    history: (ids) => loadHistory(store, ids),
    list: (kind) => listNames(db, kind),
    pack: (kind, name) => pack(db, kind, name),
    packContents: (states) => packContents(db, states),
    checkpoint: (footprint) => captureRows(db, footprint),
    rewrite: (steps, records) => rewrite(db, steps, records),
  };
}
