import { protocol } from "../../drivers";
import { databaseNames, OWN_DATABASE_PREFIX, removeDatabase } from "../../platform/database";
import { withLock } from "../../platform/locks";
import { keysUnder, webStorage } from "../../platform/web-storage";
import { badField, failure, messageOf } from "../../values/errors";
import { parseJson } from "../../values/json";
import { lockName } from "../runtime/locks";

/** A `version` that differs from the recorded one deletes every store, keys included. */
export interface MigrateStorageOptions {
  /**
   * The app's version of its stored data. If another one is recorded, every Miden store is deleted, keys
   * included.
   */
  version: string;
  /**
   * The key in localStorage under which the version is recorded.
   * @defaultValue `"miden:storageVersion"`
   */
  versionKey?: string;
  /** Runs before anything is deleted. */
  onBeforeClear?: () => void | Promise<void>;
  /**
   * Whether the page reloads after a deletion.
   * @defaultValue `true`
   */
  reloadOnClear?: boolean;
}

export interface MidenStorage {
  /** Null if the key is missing or does not hold JSON. */
  get<T>(key: string): T | null;
  set<T>(key: string, value: T): void;
  remove(key: string): void;
  clear(): void;
}

/**
 * Deletes every Miden store of this origin, **with its keys** and saved copies. Other databases stay.
 * Reload the page afterwards.
 */
export async function clearMidenStorage(): Promise<void> {
  const { sandbox, prefix } = protocol.storeNames;
  const ours = (await databaseNames()).filter(
    (name) => name === sandbox || name.startsWith(prefix) || name.startsWith(OWN_DATABASE_PREFIX),
  );
  // A sync that is under way would create the database again, with a height and nothing else in it.
  await Promise.all(ours.map((name) => withLock(lockName(name, "store"), () => removeDatabase(name))));
}

/**
 * Deletes the Miden stores, **with their keys**, if `version` differs from the one last recorded. With none
 * recorded, it only records.
 */
export async function migrateStorage(options: MigrateStorageOptions): Promise<boolean> {
  const { version, versionKey = "miden:storageVersion", onBeforeClear, reloadOnClear = true } = options;
  if (typeof version !== "string" || !version)
    throw badField("version", "it is missing. Nothing was deleted.");
  const storage = webStorage();
  const recorded = storage?.getItem(versionKey);
  const isOutdated = !!recorded && recorded !== version;
  if (isOutdated) {
    await onBeforeClear?.();
    await clearMidenStorage();
  }
  if (storage) saveItem(versionKey, version);
  if (isOutdated && reloadOnClear) location.reload();
  return isOutdated;
}

/** A server has nowhere to store, and that is no failure. */
function saveItem(key: string, text: string): void {
  try {
    globalThis.localStorage?.setItem(key, text);
  } catch (cause) {
    throw failure("STORAGE_FAILED", `localStorage is blocked or full. (${messageOf(cause)})`, cause);
  }
}

function jsonOf(value: unknown): string {
  try {
    return JSON.stringify(value, (_key, each: unknown) =>
      typeof each === "bigint" ? { $bigint: String(each) } : each,
    );
  } catch (cause) {
    throw badField("value", `it cannot be written as JSON. ${messageOf(cause)}`, "INVALID_ARGUMENT", cause);
  }
}

/** JSON values and bigints in localStorage, under `<prefix>:<key>`. */
export function createMidenStorage(prefix: string): MidenStorage {
  return {
    get<T>(key: string): T | null {
      try {
        return parseJson(webStorage()?.getItem(`${prefix}:${key}`) ?? "null") as T | null;
      } catch {
        return null;
      }
    },
    set: (key, value) => saveItem(`${prefix}:${key}`, jsonOf(value)),
    remove: (key) => webStorage()?.removeItem(`${prefix}:${key}`),
    clear() {
      for (const key of keysUnder(`${prefix}:`)) webStorage()?.removeItem(`${prefix}:${key}`);
    },
  };
}
