import { Connection, type Target } from "./connection";
import { emptyStore } from "./sandbox-chain";
import { OWN_DATABASE_PREFIX, SANDBOX_STORE, STORE_PREFIX } from "./store-names";
import { databaseNames, removeDatabase } from "./tables/open";

/** Every Miden database of this origin: stores, saved copies and scratch stores. */
export async function midenDatabases(): Promise<string[]> {
  const isOurs = (name: string): boolean =>
    name === SANDBOX_STORE || name.startsWith(STORE_PREFIX) || name.startsWith(OWN_DATABASE_PREFIX);
  return (await databaseNames()).filter(isOurs);
}

export function deleteDatabase(name: string): Promise<void> {
  return removeDatabase(name);
}

/** Empties the sandbox's store, which need not be open, and starts a new chain. The caller holds the store lock. */
export async function restartSandbox(target: Target): Promise<void> {
  const connection = new Connection(target);
  try {
    const db = await connection.database();
    await emptyStore(db);
    await connection.sandbox?.create(db);
  } finally {
    connection.close();
  }
}
