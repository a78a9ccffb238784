import { withLock } from "../../platform/locks";

/** A task takes these in this order, so none waits for a task that waits for it. */
export type LockName =
  | "open"
  /** Held by `runExclusive`. */
  | "exclusive"
  | `session:${string}`
  | `auto-consume:${string}`
  /** One idempotency key, for as long as a call with it runs. */
  | `key:${string}`
  /** Held from when a call is accepted until it has been submitted, as a sign that its page is still there. */
  | `call:${string}`
  /** The turn of an account that a wallet may execute for. */
  | `wallet:${string}`
  /** One account's turn, from queueing to submission. */
  | `account:${string}`
  /** Shared by running transactions, exclusive to whatever replaces the store. */
  | "transactions"
  /** Held while an account's invitation is asked for. */
  | `invitation:${string}`
  | "vault"
  /** Held while the continuous backup is read and written. */
  | "recovery"
  | "delivery"
  | "inbox"
  /** Held while strangers' scripts are tried on a copy of an account. */
  | "trials"
  /** Any change to the SDK's rows, and anything that needs them to hold still. */
  | "store";

export function lockName(storeName: string, lock: LockName): string {
  return `miden-hooks:${storeName}:${lock}`;
}

/** Runs `replace` once no transaction, upload, delivery or sync is under way in any tab. */
export function whileStoreIsIdle<T>(storeName: string, replace: () => Promise<T>): Promise<T> {
  const locks: LockName[] = ["transactions", "recovery", "delivery", "inbox", "store"];
  return locks.reduceRight((work, lock) => () => withLock(lockName(storeName, lock), work), replace)();
}
