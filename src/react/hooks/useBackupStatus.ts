import { getBackupStatus, type BackupStatus } from "../../core/backup/status";
import { useRead, type QueryState, type Read } from "../query";

/** What `useBackupStatus` returns. */
export interface UseBackupStatusResult extends BackupStatus, QueryState {}

const NEVER: BackupStatus = { lastBackupAt: null, changedAccountIds: [] };

const statusRead: Read<BackupStatus> = {
  key: ["backup-status"],
  topics: ["backups", "accounts"],
  read: ({ miden }) => getBackupStatus(miden),
};

/**
 * The private accounts that have changed since the last backup, which therefore cannot spend from them.
 *
 * @example
 * const { changedAccountIds } = useBackupStatus();
 */
export function useBackupStatus(): UseBackupStatusResult {
  const { data = NEVER, ...state } = useRead(() => statusRead);
  return { ...data, ...state };
}
