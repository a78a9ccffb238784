import { driver } from "../../drivers";
import { collection, type RecordStore } from "../../platform/records";
import type { Tables } from "../../platform/tables";
import type { HexId } from "../../values/account-id";
import { AccountCache } from "../accounts/read";
import { claimRecords } from "../claims/create";
import { deliveries } from "../journal/journal";
import { standingOf } from "../journal/standing";
import { NoteCache } from "../notes/read";
import { act } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import { isPrivateId } from "../runtime/ids";
import type { Miden } from "../runtime/miden";
import { isPhraseName } from "../signers/phrase";
import { isKeyLocal, keyHolder } from "../signers/signer";
import { secrets } from "../signers/secret-records";
import { walletAccountOf } from "../wallet/account";

/** When the store was last backed up, and what would be lost with this browser. All ids are in hex. */
export interface BackupStatus {
  /** When the store was last exported, in milliseconds, or null if it never was. */
  lastBackupAt: number | null;
  /**
   * The accounts that no backup or file covers: a private one that has changed since or is locked, and any whose note
   * is in `unsavedNoteIds`.
   */
  changedAccountIds: string[];
  /** The accounts, public ones too, whose key is on this device and in no backup or file. */
  newAccountIds?: string[];
  /** The accounts whose state on chain is not in this store, so that a backup made here cannot spend from them either. */
  lockedAccountIds?: string[];
  /** The open claims, undelivered notes and other private notes of which this store has the only copy. */
  unsavedNoteIds?: string[];
  /** The names of the secrets whose value is in no backup. */
  unsavedSecrets?: string[];
}

/** What a backup or a file holds. The first release wrote no `noteIds`. */
interface Contents {
  commitments: Record<string, string>;
  noteIds?: string[];
  /** By name, when each was set. */
  secrets?: Record<string, number>;
}

/** One record, `"last"`. It describes this browser, so no backup holds it. */
export const backupLog = /* @__PURE__ */ collection<Contents & { at: number | null }>("backup-log", "store");

export function contentsOf(tables: Tables): Contents {
  const recorded = [claimRecords, deliveries].flatMap((records) => [...records.within(tables).keys()]);
  const { commitments, noteIds } = driver().backups.contentsOf(tables);
  return {
    commitments: commitments(),
    noteIds: [...new Set([...recorded, ...noteIds()])],
    secrets: Object.fromEntries([...secrets.within(tables)].map(([name, { setAt }]) => [name, setAt])),
  };
}

/** With `at`, the backup was of the whole store. */
export async function recordBackup(store: RecordStore, contents: Contents, at?: number): Promise<void> {
  await backupLog.update(store, "last", (known) => ({
    at: at ?? known?.at ?? null,
    commitments: { ...known?.commitments, ...contents.commitments },
    noteIds: contents.noteIds ?? known?.noteIds,
    secrets: contents.secrets ?? known?.secrets,
  }));
}

/** The unspent notes that neither the chain nor a transport could give back, each with the account that it concerns. */
async function onlyCopies(backend: Backend): Promise<Map<string, HexId | null>> {
  const { store, chain, ledger } = backend;
  const notes = new Map<string, HexId | null>();
  for (const { id, status, payment, isOwn, isRequested, isPublic } of await backend.part(NoteCache).read()) {
    const isOnlyHere = isOwn ? !chain.transport : isRequested;
    if (payment && isOnlyHere && !isPublic && status !== "consumed" && status !== "processing")
      notes.set(id, payment.target);
  }
  const made = [
    ...[...(await claimRecords.all(store))].filter(([, { isClosed }]) => !isClosed),
    ...(await deliveries.all(store)),
  ];
  for (const [id, { transactionId }] of made) {
    const isSpent = [await ledger.noteStatus(id, "sent"), await ledger.noteStatus(id)].includes("consumed");
    if (!isSpent && (await standingOf(backend, transactionId)) !== "discarded")
      notes.set(id, (await ledger.transaction(transactionId))?.accountId ?? walletAccountOf(backend));
  }
  return notes;
}

/** The chain has only a private account's hash, so an older backup cannot spend from it. */
export function getBackupStatus(miden: Miden): Promise<Required<BackupStatus>> {
  return act(miden, async (backend) => {
    const { store, ledger, changes } = backend;
    const {
      at = null,
      commitments = {},
      noteIds,
      secrets: savedAt,
    } = (await backupLog.get(store, "last")) ?? {};
    const saved = new Set(noteIds);
    const unsaved = [...(await onlyCopies(backend))].filter(([id]) => !saved.has(id));
    // A claim that someone else takes changes nothing that a reader is told of.
    changes.refreshAt("backups", unsaved.length > 0 ? (await ledger.height()) + 1 : Infinity);

    const { accounts } = changes.snapshot;
    const locked = [...changes.snapshot.locked].filter((id) => id !== walletAccountOf(backend));
    const changed = [...accounts].flatMap(([id, commitment]) =>
      isPrivateId(id) && commitments[id] !== commitment ? id : [],
    );
    const added: HexId[] = [];
    for (const id of [...accounts.keys()].filter((each) => !commitments[each])) {
      const state = await backend.part(AccountCache).read(id);
      if (state && isKeyLocal(await keyHolder(backend, state))) added.push(id);
    }
    return {
      lastBackupAt: at,
      changedAccountIds: [
        ...new Set([...changed, ...locked, ...unsaved.flatMap(([, id]) => id ?? [])]),
      ].sort(),
      newAccountIds: added.sort(),
      lockedAccountIds: locked.sort(),
      unsavedNoteIds: unsaved.map(([id]) => id).sort(),
      unsavedSecrets: [...(await secrets.all(store))].flatMap(([name, { setAt, clear, locked }]) =>
        (clear ?? locked) && !isPhraseName(name) && savedAt?.[name] !== setAt ? name : [],
      ),
    };
  });
}
