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
  unsavedSecrets: [],
};

const statusRead: Read<BackupStatus> = {
  key: ["backup-status"],
  topics: ["backups", "accounts", "notes", "outbox", "claims"],
  read: ({ miden }) => getBackupStatus(miden),
};

/**
 * Tells what would be lost with this browser, because no backup has it.
 *
 * Its ids are in hex, and every list is empty until it has loaded. See `docs/guides/backups.md`.
 *
 * @category Keys and backups
 * @example
 * ```tsx
 * export function Reminder() {
 *   const { changedAccountIds, newAccountIds = [] } = useBackupStatus();
 *   return (
 *     changedAccountIds.length + newAccountIds.length > 0 && (
 *       <p>It is time for a backup.</p>
 *     )
 *   );
 * }
 * ```
 */
export function useBackupStatus(): UseBackupStatusResult {
  const { data = NEVER, ...state } = useRead(() => statusRead);
  return { ...data, ...state };
}
