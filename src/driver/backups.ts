import type { Restorable } from "../platform/records";
import type { Restore } from "../platform/restore-rules";
import type { Tables } from "../platform/tables";
import type { HexId } from "../values/account-id";
import type { StoredState } from "./accounts";
import type { Store } from "./store";

/** Works on a store's tables as a whole: a backup, a saved copy or the store itself. */
export interface Backups {
  /** Refuses anything but whole, well-formed tables of this SDK. */
  parse(data: Record<string, unknown>): Tables;
  contentsOf(tables: Tables): BackupContents;
  /** The tables with these keys and no others. */
  withKeys(tables: Tables, keys: Map<string, Uint8Array>): Tables;
  /** Refuses a backup of another chain, and one that does not decode. Its keys touch no disk. */
  check(store: Store, backup: Tables): Promise<PlanRestore>;
}

export interface BackupContents {
  /** Each account's newest commitment. */
  commitments(): Record<string, string>;
  /** The notes that are not known to be spent. */
  noteIds(): string[];
  /** The secret keys, by commitment. With `accounts`, only theirs. */
  keys(accounts?: HexId[]): Map<string, Uint8Array>;
}

/** Adds to a checked backup what the store knows better. With `keepsAll`, no account leaves. The store must hold still. */
export type PlanRestore = (keepsAll: boolean) => Promise<Restoration>;

export interface Restoration extends Restore {
  /** The store's accounts that stay. */
  kept: HexId[];
  /** States that `tables` has no room for, although the chain may have them. */
  spares: [HexId, StoredState][];
  /** The block that the backup was synced to. */
  height: number;
  /** Notes that are to be imported once the store has reached their block. */
  notes: { id: string; block: number; file: Uint8Array }[];
  /** The SDK's rows as they will be, with the backup's records. */
  tables: Tables;
  /** The records that the driver keeps for itself. */
  collections: Restorable[];
  /** Replaces the store. If that held any account, `copy` is saved in its name, and its id given. */
  write(tables: Tables, copy: Tables): Promise<string | null>;
}
