/** Finds what the continuous backup lacks, at a cost that does not grow with the store's past. */
import { saveRecords } from "../../platform/records";
import { followed, marks, newMark, type Mark, type Progress } from "../backup/progress";
import { readJournal, type JournalEntry } from "../journal/journal";
import type { Backend } from "../runtime/backend";
import { isPrivateId } from "../runtime/ids";
import { lockedKeys } from "../signers/vault-key";
import { followedCollections } from "./items";

export interface Unsaved {
  /** Of the items to save. */
  keys: Set<string>;
  /** Those of these items. */
  marks: Map<string, Mark>;
  /** How everything stands now that can still change. */
  stamps: Progress["stamps"];
  /** By id, the transactions that the chain has yet to decide. */
  open: Map<string, JournalEntry>;
}

/** The SDK writes its rows itself and leaves no mark, so what can still change is compared with how it was saved. */
async function readStamps({ store, ledger, changes }: Backend): Promise<Progress["stamps"]> {
  const { accounts, notes } = changes.snapshot;
  const [clear, locked, scripts, tags] = await Promise.all([
    ledger.list("key"),
    lockedKeys.ids(store),
    ledger.list("script"),
    ledger.tags(),
  ]);
  const stamps: Progress["stamps"] = {};
  for (const commitment of [...clear, ...locked]) stamps[`key/${commitment}`] = "";
  for (const root of scripts) stamps[`script/${root}`] = "";
  for (const { tag, noteId, accountId } of tags) if (!noteId && !accountId) stamps[`tag/${tag}`] = "";
  for (const [id, commitment] of accounts) {
    stamps[`account/${id}`] = "";
    if (isPrivateId(id)) stamps[`states/${id}`] = commitment;
  }
  notes.forEach((status, id) => {
    if (status !== "consumed" && status !== "invalid")
      stamps[`note/${id}`] = status === "expected" ? status : "";
  });
  return stamps;
}

export async function findUnsaved(backend: Backend, saved: Progress["stamps"]): Promise<Unsaved> {
  const { store, ledger } = backend;
  const [marked, stamps, entries] = await Promise.all([
    marks.all(store),
    readStamps(backend),
    readJournal(backend),
  ]);
  const open = new Map<string, JournalEntry>();
  for (const entry of entries) {
    const key = `transaction/${entry.transactionId}`;
    if (!marked.get(key)?.footprint)
      marked.set(key, { ...newMark(entry), token: marked.get(key)?.token ?? 0 });
    if ((await ledger.transaction(entry.transactionId))?.status === "committed") continue;
    open.set(entry.transactionId, entry);
    if (marked.get(key)!.isSavedOpen) marked.delete(key);
  }
  const changed = Object.keys({ ...saved, ...stamps }).filter((key) => saved[key] !== stamps[key]);
  const touched = [...marked.values()].flatMap(({ footprint }) => {
    if (!footprint) return [];
    const { accountId, inputNoteIds, outputNoteIds, futureNoteIds } = footprint;
    const notes = [...inputNoteIds, ...outputNoteIds, ...futureNoteIds].map((id) => `note/${id}`);
    return [`account/${accountId}`, ...notes]
      .filter((key) => saved[key] === undefined)
      .concat(
        `states/${accountId}`,
        outputNoteIds.map((id) => `sent/${id}`),
      );
  });
  return { keys: new Set([...marked.keys(), ...changed, ...touched]), marks: marked, stamps, open };
}

/** Marks all that has no stamp. The caller holds the store lock, and forgets the stamps. */
export async function markEverything({ store, ledger }: Backend): Promise<void> {
  const collections = followedCollections();
  // First, since records are also written without the lock.
  await followed.save(
    store,
    "prefixes",
    collections.map(({ prefix }) => prefix),
  );
  const records = collections.map(async ({ prefix, ids }) => (await ids(store)).map((id) => prefix + id));
  const [{ notes, transactions }, known] = [await ledger.snapshot(), await marks.all(store)];
  const keys = [
    ...(await Promise.all(records)).flat(),
    ...[...transactions.keys()].map((id) => `transaction/${id}`),
    ...[...notes.keys()].map((id) => `note/${id}`),
    ...(await ledger.list("sent")).map((name) => `sent/${name}`),
    ...known.keys(),
  ];
  await saveRecords(
    store,
    keys.map((key) => marks.change(key, newMark(known.get(key)?.footprint))),
  );
}
