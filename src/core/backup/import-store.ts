import { driver } from "../../drivers";
import { mergeRecords, withRecords } from "../../platform/records";
import { parseFlag } from "../../values/arguments";
import { ignore } from "../../values/async";
import { badDump, badField, show } from "../../values/errors";
import type { FileInput } from "../../values/file-input";
import { askForPersistence } from "../accounts/create";
import { lookbacks, spanning } from "../accounts/track";
import { keepAsSpare, markUnreconciled } from "../accounts/unreconciled";
import { recoverJournal } from "../journal/journal";
import { PROVEN, incomingNotes } from "../notes/incoming";
import { rescanNotes } from "../notes/rescan";
import { act } from "../runtime/action";
import { whileStoreIsIdle } from "../runtime/locks";
import type { Miden } from "../runtime/miden";
import { VaultKey } from "../signers/vault-key";
import { isOfProtectedStore, lockRestoration, vaultOf } from "../vault/tables";
import { protectVault } from "../vault/vault";
import { coreCollections } from "./collections";
import { readBackup } from "./format";
import { backupLog, contentsOf } from "./status";

export interface ImportStoreOptions {
  /**
   * Resolves without the sync that follows the import.
   * @defaultValue `false`
   */
  skipSync?: boolean;
  /** The password of an encrypted backup. */
  password?: string;
  /**
   * Keeps the store's accounts that the backup lacks.
   * @defaultValue `false`
   */
  merge?: boolean;
}

/** What a restore did to the store that it replaced. */
export interface ImportStoreResult {
  /** The copy that was saved of the old store, for `exportStore`. Null if that held no account. */
  savedStoreId: string | null;
  /** The accounts, in hex, that only that copy has now. */
  leftOut: string[];
}

/**
 * Restores a backup. Its accounts keep their newer states, open transactions and undelivered notes, and the chain picks
 * each one's state. The store that it replaces is kept as a saved copy. A `storeName` is only checked against the provider's.
 */
export function importStore(
  miden: Miden,
  storeDump: FileInput,
  storeName?: string,
  options: ImportStoreOptions = {},
): Promise<ImportStoreResult> {
  return act(miden, async (backend) => {
    const { store, ledger } = backend;
    const keepsAll = parseFlag(options.merge, "merge");
    const ownName = backend.miden.identity.storeName;
    if ((storeName ?? ownName) !== ownName)
      throw badField("storeName", `${show(storeName)} is not this provider's store, "${ownName}".`);
    const vault = backend.part(VaultKey);
    await vault.require();
    const tables = await readBackup(storeDump, options.password);
    if (vaultOf(tables) !== undefined)
      throw badDump("its keys are locked by a vault. Make the backup with exportStore.");
    const planRestore = await driver().backups.check(store, tables);
    if (isOfProtectedStore(tables) && !(await vault.require()))
      await protectVault(miden, { password: options.password });
    const { result, missedFrom } = await whileStoreIsIdle(ownName, async () => {
      await recoverJournal(backend);
      const [plan, height] = [await planRestore(keepsAll), await ledger.height()];
      const unreconciledIds = plan.isSameChain ? plan.accounts : plan.kept;
      const merged = withRecords(
        plan.tables,
        mergeRecords([...coreCollections(), ...plan.collections], plan),
      );
      // A backup from further on has passed blocks without looking for the notes of accounts that it lacks.
      const isFurther = keepsAll && plan.isSameChain && plan.kept.length > 0 && plan.height > height;
      const missed = (isFurther ? plan.kept : []).map((id) =>
        lookbacks.change(id, spanning({ after: height, last: plan.height }, lookbacks.find(merged, id))),
      );
      const records = [
        ...plan.notes.map(({ id, block, file }) =>
          incomingNotes.change(`${PROVEN}/${id}`, { envelope: null, cursor: null, proven: { block, file } }),
        ),
        ...unreconciledIds.map(markUnreconciled),
        ...plan.spares.map((spare) => keepAsSpare(...spare)),
        ...missed,
        backupLog.change("last", { at: backupLog.find(merged, "last")?.at ?? null, ...contentsOf(tables) }),
      ];
      const locked = await lockRestoration(withRecords(merged, records), plan.own, await vault.require());
      return {
        result: {
          savedStoreId: await plan.write(locked.tables, locked.copy),
          leftOut: plan.leftOut,
        },
        missedFrom: isFurther ? height : null,
      };
    });
    askForPersistence(backend);
    await backend.changes.publish("all");
    // The import stands whether or not the node answers. `useSyncState` reports a failed sync.
    if (!options.skipSync) await miden.sync().catch(ignore);
    if (missedFrom !== null) {
      const rescanning = rescanNotes(miden, { fromBlock: missedFrom }).catch(ignore);
      if (!options.skipSync) await rescanning;
    }
    return result;
  });
}
