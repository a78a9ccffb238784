import type { Restorable } from "../platform/records";
import type { Restore } from "../platform/restore-rules";
import type { Tables } from "../platform/tables";
import type { HexId } from "../values/account-id";
import type { Store } from "./store";

/** Works on a store's tables as a whole: a backup, a saved copy or the store itself. */
export interface Backups {
  /** Refuses anything but whole, well-formed tables. */
  parse(data: Record<string, unknown>): Tables;
  /** Each account's newest commitment, and the notes that are not known to be spent. */
  contentsOf(tables: Tables): { commitments: Record<string, string>; noteIds: string[] };
  /** The secret keys, by commitment. With `accounts`, only theirs. */
  keysIn(tables: Tables, accounts?: HexId[]): Map<string, Uint8Array>;
  /** The tables with these keys and no others. */
  withKeys(tables: Tables, keys: Map<string, Uint8Array>): Tables;
  /** Refuses a backup of another SDK or chain, and one that does not decode. Its keys touch no disk. */
  check(store: Store, backup: Tables): Promise<void>;
  /** Adds to a backup what the store knows better. With `keepsAll`, no account leaves. The store must hold still. */
  plan(store: Store, backup: Tables, keepsAll: boolean): Promise<Restoration>;
}

export interface Restoration extends Restore {
  /** The store's accounts that stay, and those that leave. */
  kept: HexId[];
  leftOut: HexId[];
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
