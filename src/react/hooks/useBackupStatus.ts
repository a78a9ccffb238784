import { getBackupStatus, type BackupStatus } from "../../core/backup/status";
import { useRead, type QueryState, type Read } from "../query";

/** Until it has loaded, every list is empty. */
export interface UseBackupStatusResult extends BackupStatus, QueryState {}

const NEVER: BackupStatus = {
  lastBackupAt: null,
  changedAccountIds: [],
  newAccountIds: [],
  lockedAccountIds: [],
  unsavedNoteIds: [],
};

const statusRead: Read<BackupStatus> = {
  key: ["backup-status"],
  topics: ["backups", "accounts", "notes", "outbox", "claims"],
  read: ({ miden }) => getBackupStatus(miden),
};

/**
 * What no backup has: the private accounts that have changed since the last, new keys, open claims and undelivered notes.
 *
 * @example
 * const { changedAccountIds } = useBackupStatus();
 */
export function useBackupStatus(): UseBackupStatusResult {
  const { data = NEVER, ...state } = useRead(() => statusRead);
  return { ...data, ...state };
}
