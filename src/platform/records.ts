/**
 * This library's own data: journal, outbox, sessions, sandbox chain. It lives in the SDK's `settings` table, so it
 * changes in one transaction with the SDK's rows and travels with every backup. See `docs/reference/formats.md`.
 */
import type { IDBPObjectStore } from "idb";
import { encodeText } from "../values/bytes";
import { failure } from "../values/errors";
import { parseJson, stringifyJson } from "../values/json";
import { reading, type Database } from "./database";
import type { Restore, RestoreRule } from "./restore-rules";
import {
  APP_SCOPE,
  putSettings,
  putUnmarked,
  settingKey,
  write,
  type Row,
  type SettingRow,
  type Tables,
} from "./tables";

const RECORD_VERSION = 1;
export const RECORD_PREFIX = "miden-hooks/";

/** An open store, or a bare connection to one. */
export type RecordStore = { readonly db: Database };

/** One record to write, or with no value to delete. */
export interface RecordChange {
  key: string;
  value: Uint8Array | undefined;
}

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

/** A collection, whatever it holds. */
export interface Restorable {
  prefix: string;
  /** The stored value that a restore leaves under one key. */
  merge(
    own: SettingRow | undefined,
    restored: SettingRow | undefined,
    restore: Restore,
  ): Uint8Array | undefined;
}

export interface Collection<T> extends Restorable {
  get(store: RecordStore, id: string): Promise<T | undefined>;
  all(store: RecordStore): Promise<Map<string, T>>;
  /** Those that start with `start`. */
  ids(store: RecordStore, start?: string): Promise<string[]>;
  /** Its records in a backup or a copy. */
  within(tables: Tables): Map<string, T>;
  find(tables: Tables, id: string): T | undefined;
  /** The last `count` records whose ids start with `start`, last first. */
  last(store: RecordStore, start: string, count: number): Promise<[string, T][]>;
  /** Describes a write, or with `undefined` a deletion, that is to be part of a larger change. */
  change(id: string, data: T | undefined): RecordChange;
  save(store: RecordStore, id: string, data: T | undefined): Promise<void>;
  /** Reads, changes and writes in one transaction, so that no other tab comes between. */
  update<R extends T | undefined>(
    store: RecordStore,
    id: string,
    change: (data: T | undefined) => R,
  ): Promise<R>;
}

/** Writes all or nothing. */
export async function saveRecords({ db }: RecordStore, changes: RecordChange[]): Promise<void> {
  if (changes.length > 0) await write(db, ["settings"], (tx) => putSettings(tx, changes));
}

/** Reads the rows under `keys` and writes what `revise` makes of them, in one transaction. That leaves no mark. */
export function reviseRecords(
  { db }: RecordStore,
  keys: string[],
  revise: (rows: Map<string, SettingRow>) => RecordChange[],
): Promise<unknown> {
  return write(db, ["settings"], async (tx) =>
    putUnmarked(tx, revise(await rowsUnder(tx.objectStore("settings"), keys))),
  );
}

/** By key, of any collections. */
export function readRecords(store: RecordStore, keys: string[]): Promise<Map<string, SettingRow>> {
  return readSettings(store, (settings) => rowsUnder(settings, keys));
}

async function rowsUnder(
  settings: Pick<Settings, "get" | "keyPath">,
  keys: string[],
): Promise<Map<string, SettingRow>> {
  const rows: (SettingRow | undefined)[] = await Promise.all(
    keys.map((key) => settings.get(settingKey(settings, key))),
  );
  return new Map(rows.flatMap((row) => (row ? [[row.key, row]] : [])));
}

type Settings = IDBPObjectStore<unknown, string[], "settings", "readonly">;

function readSettings<T>({ db }: RecordStore, read: (settings: Settings) => Promise<T>): Promise<T> {
  return db.use((open) => read(reading(open, ["settings"]).objectStore("settings")));
}

export function collection<T>(name: string, rule: RestoreRule<T>): Collection<T> {
  const prefix = `${RECORD_PREFIX}${name}/`;
  const range = (settings: Settings, start: string = ""): IDBKeyRange =>
    IDBKeyRange.bound(settingKey(settings, prefix + start), settingKey(settings, `${prefix}${start}\uffff`));
  const decode = (row: SettingRow | undefined): T | undefined => row && decodeRecord<T>(row);
  const change: Collection<T>["change"] = (id, data) => ({
    key: prefix + id,
    value: data === undefined ? undefined : encodeText(stringifyJson({ version: RECORD_VERSION, data })),
  });
  return {
    prefix,
    change,
    merge(own, restored, restore) {
      if (typeof rule === "function") return change("", rule(decode(own), decode(restored), restore)).value;
      if (rule === "backup" || (rule === "chain" && !restore.isSameChain)) return restored?.value;
      return (rule === "store" ? own : (own ?? restored))?.value;
    },
    get: async (store, id) =>
      decode(await readSettings(store, (settings) => settings.get(settingKey(settings, prefix + id)))),
    async all(store) {
      const rows: SettingRow[] = await readSettings(store, (settings) => settings.getAll(range(settings)));
      return new Map(rows.map((row) => [row.key.slice(prefix.length), decodeRecord<T>(row)]));
    },
    ids: async (store, start) =>
      (await readSettings(store, (settings) => settings.getAllKeys(range(settings, start)))).map((key) =>
        String([key].flat().at(-1)).slice(prefix.length),
      ),
    last: (store, start, count) =>
      readSettings(store, async (settings) => {
        const found: [string, T][] = [];
        let cursor = await settings.openCursor(range(settings, start), "prev");
        for (; cursor && found.length < count; cursor = await cursor.continue())
          found.push([(cursor.value as SettingRow).key.slice(prefix.length), decodeRecord<T>(cursor.value)]);
        return found;
      }),
    within: (tables) =>
      new Map(
        ((tables.settings ?? []) as SettingRow[]).flatMap((row) =>
          String(row.key).startsWith(prefix)
            ? [[row.key.slice(prefix.length), decodeRecord<T>(row)] as const]
            : [],
        ),
      ),
    find: (tables, id) => decode((tables.settings as SettingRow[]).find(({ key }) => key === prefix + id)),
    save: (store, id, data) => saveRecords(store, [change(id, data)]),
    update: ({ db }, id, next) =>
      write(db, ["settings"], async (tx) => {
        const settings = tx.objectStore("settings");
        const data = next(decode(await settings.get(settingKey(settings, prefix + id))));
        await putSettings(tx, [change(id, data)]);
        return data;
      }),
  };
}

/** The tables with these records changed, and without any of the collections in `dropped`. */
export function withRecords(
  tables: Tables,
  changes: RecordChange[],
  dropped: { prefix: string }[] = [],
): Tables {
  const changed = new Set<unknown>(changes.map(({ key }) => key));
  const isKept = ({ key }: Row): boolean =>
    !changed.has(key) && !dropped.some(({ prefix }) => String(key).startsWith(prefix));
  const scope = tables.settings?.some((row) => "scope" in row) && { scope: APP_SCOPE };
  if (!tables.settings && changes.length === 0) return tables;
  return {
    ...tables,
    settings: [
      ...(tables.settings ?? []).filter(isKept),
      ...changes.flatMap(({ key, value }) => (value ? { ...scope, key, value } : [])),
    ],
  };
}

/** The records of both sides of a restore, each by its collection's rule. Those of a later release's collections are all kept. */
export function mergeRecords(known: Restorable[], restore: Restore): RecordChange[] {
  const [own, restored] = [restore.own, restore.restored].map(
    ({ settings }) => new Map((settings as SettingRow[]).map((row) => [row.key, row])),
  );

  const keys = new Set([...own!.keys(), ...restored!.keys()].filter((key) => key.startsWith(RECORD_PREFIX)));
  return [...keys].map((key) => {
    const sides = [own!.get(key), restored!.get(key)] as const;
    const home = known.find(({ prefix }) => key.startsWith(prefix));
    return { key, value: home ? home.merge(...sides, restore) : (sides[0] ?? sides[1])?.value };
  });
}
