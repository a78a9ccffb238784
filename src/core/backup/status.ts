import { collection, type Holder } from "../../sdk/records";
import { storageModeOf } from "../../values/account-id";
import { act } from "../runtime/action";
import type { Miden } from "../runtime/miden";

/** When the store was last backed up, and what has changed since. */
export interface BackupStatus {
  /** Null if this store has never been. */
  lastBackupAt: number | null;
  /** In hex, the private accounts that no backup or file has in their present state. */
  changedAccountIds: string[];
}

/** One record, `"last"`. It describes this browser, so no backup holds it. */
export const backupLog = /* @__PURE__ */ collection<{
  at: number | null;
  commitments: Record<string, string>;
}>("backup-log");

/** With `at`, the backup was of the whole store. */
export async function noteBackup(
  store: Holder,
  commitments: Record<string, string>,
  at?: number,
): Promise<void> {
  await backupLog.update(store, "last", (known) => ({
    at: at ?? known?.at ?? null,
    commitments: { ...known?.commitments, ...commitments },
  }));
}

/** The chain has only a private account's hash, so an older backup cannot spend from it. */
export function getBackupStatus(miden: Miden): Promise<BackupStatus> {
  return act(miden, async ({ store, changes }) => {
    const last = await backupLog.get(store, "last");
    const changed = [...changes.snapshot.accounts].filter(
      ([id, commitment]) => storageModeOf(id) === "private" && last?.commitments[id] !== commitment,
    );
    return { lastBackupAt: last?.at ?? null, changedAccountIds: changed.map(([id]) => id).sort() };
  });
}
