/**
 * This library's own data: journal, outbox, sessions, sandbox chain. It lives in the SDK's `settings` table, so it
 * changes in one transaction with the SDK's rows and travels with every backup. See `docs/formats.md`.
 */
import { encodeText } from "../../values/bytes";
import { failure } from "../../values/errors";
import { parseJson, stringifyJson } from "../../values/json";
import { write, type Database, type Writing } from "./database";

const RECORD_VERSION = 1;
export const RECORD_PREFIX = "miden-hooks/";

export type SettingRow = { key: string; value: Uint8Array };

export function decodeRecord<T>({ key, value }: SettingRow): T {
  const { version, data } = parseJson(new TextDecoder().decode(value)) as { version: number; data: T };
  if (version !== RECORD_VERSION) {
    throw failure(
      "VERSION_MISMATCH",
      `"${key}" is stored in format ${version}, and this miden-hooks reads format ${RECORD_VERSION}. Update the app.`,
    );
  }
  return data;
}

export interface Collection<T> {
  prefix: string;
  get(db: Database, id: string): Promise<T | undefined>;
  all(db: Database): Promise<Map<string, T>>;
  /** Writes the record, or with `undefined` deletes it, as part of a larger transaction. */
  put(tx: Writing, id: string, data: T | undefined): Promise<unknown>;
  save(db: Database, id: string, data: T | undefined): Promise<unknown>;
  /** Reads, changes and writes in one transaction, so that no other tab comes between. */
  update<R extends T | undefined>(db: Database, id: string, change: (data: T | undefined) => R): Promise<R>;
}

export function collection<T>(name: string): Collection<T> {
  const prefix = `${RECORD_PREFIX}${name}/`;
  const decode = (row: SettingRow | undefined): T | undefined => row && decodeRecord<T>(row);
  const put: Collection<T>["put"] = (tx, id, data) => {
    const settings = tx.objectStore("settings");
    if (data === undefined) return settings.delete(prefix + id);
    return settings.put({
      key: prefix + id,
      value: encodeText(stringifyJson({ version: RECORD_VERSION, data })),
    });
  };
  return {
    prefix,
    put,
    get: async (db, id) => decode(await db.get("settings", prefix + id)),
    async all(db) {
      const rows: SettingRow[] = await db.getAll("settings", IDBKeyRange.bound(prefix, `${prefix}\uffff`));
      return new Map(rows.map((row) => [row.key.slice(prefix.length), decodeRecord<T>(row)]));
    },
    save: (db, id, data) => write(db, ["settings"], (tx) => put(tx, id, data)),
    update: (db, id, change) =>
      write(db, ["settings"], async (tx) => {
        const data = change(decode(await tx.objectStore("settings").get(prefix + id)));
        await put(tx, id, data);
        return data;
      }),
  };
}
