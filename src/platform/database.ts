/** Opening and deleting IndexedDB databases. Every failure here is a `STORAGE_FAILED`, and nothing waits for ever. */
import { deleteDB, openDB, type IDBPDatabase, type IDBPTransaction } from "idb";
import { backoff, ignore, sleep, withTimeout } from "../values/async";
import { failure, messageOf, MidenError } from "../values/errors";
import { abortOnLeaving } from "./open-transactions";
import { currentVisit } from "./visit";

const READS = ["get", "getAll", "getAllKeys", "getAllFromIndex", "getAllKeysFromIndex", "count"] as const;
const OPEN_TIMEOUT_MS = 30_000;
/** Connections that are told to close do so once their own work has ended. */
const BLOCKED_TIMEOUT_MS = 5000;
const REOPEN_TRIES = 7;

/** Databases that this library creates itself have names that start with this. */
export const OWN_DATABASE_PREFIX = "miden-hooks:";

/** A connection to an IndexedDB database. If the browser closes it, it opens again. */
export interface Database extends Pick<IDBPDatabase, (typeof READS)[number] | "name" | "close"> {
  readonly tables: string[];
  /** `work` runs once more if it finds the connection closed. */
  use<T>(work: (open: IDBPDatabase) => Promise<T>): Promise<T>;
  /** Called when the store turns out to have been deleted. */
  onGone(error: MidenError): void;
  /** Tells a store from the empty one that another connection has made in its place after a deletion. */
  isIntact(open: IDBPDatabase): Promise<boolean>;
}

function storageFailure(cause: unknown): MidenError {
  if (cause instanceof MidenError) return cause;
  return failure(
    "STORAGE_FAILED",
    `The browser's storage failed. Check that it allows site data and has room. (${messageOf(cause)})`,
    cause,
  );
}

function rethrow(cause: unknown): never {
  throw storageFailure(cause);
}

/** A read that is cut off fails by itself. Its transaction's end, which nobody awaits, must not fail unhandled too. */
export function reading(open: IDBPDatabase, tables: string[]): IDBPTransaction<unknown, string[]> {
  const tx = open.transaction(tables);
  tx.done.catch(ignore);
  return tx;
}

/** As idb's shortcut of that name. */
function readOnce(open: IDBPDatabase, read: string, [table, ...args]: unknown[]): Promise<unknown> {
  const store = reading(open, [table as string]).objectStore(table as string);
  const method = read.replace("FromIndex", "");
  const source = method === read ? store : store.index(args.shift() as string);
  return Reflect.apply(Reflect.get(source, method), source, args);
}

function stillOpen(name: string): MidenError {
  return failure("STORAGE_FAILED", `Another tab keeps the database "${name}" open. Close it, and try again.`);
}

export async function databaseNames(): Promise<string[]> {
  try {
    if (!globalThis.indexedDB)
      throw failure("STORAGE_FAILED", "There is no IndexedDB here. In Node, use miden-hooks/testing.");
    return (await indexedDB.databases()).flatMap(({ name }) => name ?? []);
  } catch (cause) {
    return rethrow(cause);
  }
}

/** Null if there is no such database, and no `create`. */
async function connect(
  name: string,
  onTerminated: () => void,
  version?: number,
  create?: (db: IDBPDatabase) => void,
): Promise<IDBPDatabase | null> {
  let isMissing = false;
  const opening: Promise<IDBPDatabase> = openDB(name, version, {
    upgrade(db, _from, _to, tx) {
      if (create) return create(db);
      isMissing = true;
      tx.done.catch(ignore);
      tx.abort();
    },
    blocking: (_from, _to, event) => (event.target as IDBDatabase).close(),
    terminated: onTerminated,
  });
  return withTimeout(opening, OPEN_TIMEOUT_MS, () => stillOpen(name)).catch((cause: unknown) =>
    isMissing ? null : rethrow(cause),
  );
}

async function open(
  name: string,
  version?: number,
  create?: (db: IDBPDatabase) => void,
): Promise<Database | null> {
  const visit = currentVisit();
  abortOnLeaving(name);
  const check = (): void => void db.count(db.tables[0]!, "").catch(ignore);
  const first = await connect(name, check, version, create);
  if (!first) return null;
  let current = Promise.resolve(first);
  let isClosed = false;

  /** While the browser is still clearing the site's data, it aborts every new connection. */
  function reconnect(failures: number): Promise<IDBPDatabase | null> {
    return connect(name, check).catch(async (error: MidenError) => {
      if ((error.cause as Error | undefined)?.name !== "AbortError" || failures >= REOPEN_TRIES) throw error;
      await sleep(backoff(50, failures, 2000));
      return reconnect(failures + 1);
    });
  }

  async function reopen(): Promise<IDBPDatabase> {
    const next = await reconnect(0);
    if (next && (await db.isIntact(next))) return next;
    next?.close();
    const error = failure(
      "STORAGE_FAILED",
      "This site's data was cleared while the page was open. Call retry() to start with an empty store, and restore a backup.",
    );
    db.onGone(error);
    throw error;
  }

  async function use<T>(work: (open: IDBPDatabase) => Promise<T>): Promise<T> {
    const tried = current;
    try {
      return await work(await tried);
    } catch (cause) {
      const isLost = /^(InvalidState|Unknown|Abort)Error$/.test((cause as Error | null)?.name ?? "");
      const canReopen =
        isLost ||
        (await tried.then(
          () => false,
          () => true,
        ));
      if (isClosed || !canReopen) throw cause;
    }
    if (current === tried) {
      tried.then((lost) => lost.close(), ignore);
      current = reopen();
    }
    return work(await current);
  }

  const db = {
    name,
    tables: [...first.objectStoreNames],
    use: (work) => visit.during(() => use(work).catch(rethrow)),
    onGone: ignore as Database["onGone"],
    isIntact: (async () => true) as Database["isIntact"],
    close() {
      isClosed = true;
      forgetVisit();
      first.close();
      current.then((latest) => latest.close(), ignore);
    },
  } as Database;
  const forgetVisit = visit.onEnd(db.close);
  for (const read of READS)
    Reflect.set(db, read, (...args: unknown[]) => db.use((open) => readOnce(open, read, args)));
  return db;
}

/** Null if there is no such database: only the SDK may create a store. */
export async function openDatabase(name: string): Promise<Database | null> {
  return (await databaseNames()).includes(name) ? open(name) : null;
}

/** `create` makes the tables, if the database is new. */
export async function createDatabase(
  name: string,
  version: number,
  create: (db: IDBPDatabase) => void,
): Promise<Database> {
  return (await open(name, version, create))!;
}

/** A deletion that is blocked still happens once the other connection closes. */
export function removeDatabase(name: string): Promise<void> {
  let timer: ReturnType<typeof setTimeout>;
  return new Promise<void>((resolve, reject) => {
    const blocked = (): void => void (timer = setTimeout(() => reject(stillOpen(name)), BLOCKED_TIMEOUT_MS));
    deleteDB(name, { blocked }).then(resolve, reject);
  })
    .catch(rethrow)
    .finally(() => clearTimeout(timer));
}
