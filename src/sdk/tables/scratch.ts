import { deleteDB } from "idb";
import { randomBytes, toHex } from "../../values/bytes";
import { OWN_DATABASE_PREFIX } from "../store-names";
import { cloneSchema, replaceTables, type Tables } from "./database";
import type { Database } from "./open";
import { readHeader } from "./rows";

/** Runs `work` on a throw-away store that holds `tables`. One that a closed tab left under the same `label` is taken over. */
export async function withScratchStore<T>(
  model: Database,
  tables: Tables,
  work: (storeName: string) => Promise<T>,
  label: string = toHex(randomBytes(8)),
): Promise<T> {
  const name = `${OWN_DATABASE_PREFIX}scratch:${label}`;
  const db = await cloneSchema(model, name);
  try {
    await replaceTables(db, tables);
    return await work(name);
  } finally {
    db.close();
    await deleteDB(name);
  }
}

/** The same under one name, for callers that hold the store lock. */
export function withWorkbench<T>(
  model: Database,
  tables: Tables,
  work: (storeName: string) => Promise<T>,
): Promise<T> {
  return withScratchStore(model, tables, work, `${model.name}:workbench`);
}

/** The least with which the SDK opens a store without a node. */
export async function bareTables(db: Database): Promise<Tables> {
  return { stateSync: [{ id: 1, blockNum: 0 }], blockHeaders: [(await readHeader(db, 0))!] };
}
