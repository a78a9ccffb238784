/** What a restore does with this library's records. Each collection names its rule where it is defined. */
import type { HexId } from "../values/account-id";
import type { TransactionStatus } from "../values/statuses";
import type { Tables } from "./tables";

/** What a rule may know of the restore. */
export interface Restore {
  /** The store as it was, and the backup. */
  own: Tables;
  restored: Tables;
  /** False if the backup brings its own sandbox chain, and so takes the chain back to its time. */
  isSameChain: boolean;
  /** Every account that the store will hold. */
  accounts: HexId[];
  /** The store's accounts that leave it. */
  leftOut: HexId[];
  /** How the store's own transactions stood, by id. */
  ownStatuses: ReadonlyMap<string, TransactionStatus>;
  /** A journal entry's checkpoint, with only those notes that the backup can stand behind. */
  rebase<Checkpoint>(before: Checkpoint): Checkpoint;
}

/**
 * Which record stays under an id.
 * - `both`: the store's, or else the backup's.
 * - `chain`: the same, for what is true of one chain only. A backup that brings another chain keeps only its own.
 * - `backup`: only the backup's, since they describe the rows and the height that come with it.
 * - `store`: only the store's, since they describe this browser.
 * - A function is given the two, of which one may be missing.
 */
export type RestoreRule<T> =
  | "both"
  | "chain"
  | "backup"
  | "store"
  | ((own: T | undefined, restored: T | undefined, restore: Restore) => T | undefined);
