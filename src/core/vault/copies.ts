/** Saved copies lie in another database, so their keys cannot be locked in the same step as the store's. */
import { protocol } from "../../drivers";
import { collection, withRecords, type RecordChange } from "../../platform/records";
import { changeSavedTables } from "../../platform/saved-stores";
import type { Row, Tables } from "../../platform/tables";
import { decodeText, encodeText } from "../../values/bytes";
import { parseJson, stringifyJson } from "../../values/json";
import type { Backend } from "../runtime/backend";
import type { Locked } from "../signers/vault-key";

/** In the store, by a copy's id: its keys on their way there. In a copy, by `LABEL`: its keys. */
export const copyKeys = /* @__PURE__ */ collection<Locked>("vault-copy", "store");
export const COPY_LABEL = "keys";
/** By a copy's id: its secrets, locked, on their way there. */
export const copySecrets = /* @__PURE__ */ collection<RecordChange[]>("vault-copy-secrets", "store");

export function withLockedKeyTable(tables: Tables, locked: Locked): Tables {
  return withRecords(splitKeyTable(tables)?.rest ?? tables, [copyKeys.change(COPY_LABEL, locked)]);
}

/** Finishes what protecting the store began. It needs no key, so a start that finds it unfinished does it while locked. */
export async function finishLockingCopies({ store }: Backend): Promise<void> {
  for (const [id, locked] of await copyKeys.all(store)) {
    await changeSavedTables(id, (tables) => withLockedKeyTable(tables, locked));
    await copyKeys.save(store, id, undefined);
  }
  for (const [id, locked] of await copySecrets.all(store)) {
    await changeSavedTables(id, (tables) => withRecords(tables, locked));
    await copySecrets.save(store, id, undefined);
  }
}

/** A copy's key table as bytes, whatever SDK wrote it, and the copy without it. Null if it is empty. */
export function splitKeyTable(tables: Tables): { keys: Uint8Array; rest: Tables } | null {
  const { keyTable } = protocol.storeNames;
  const rows = tables[keyTable];
  return rows?.length ? { keys: encodeText(stringifyJson(rows)), rest: { ...tables, [keyTable]: [] } } : null;
}

export function joinKeyTable(tables: Tables, keys: Uint8Array): Tables {
  const { keyTable } = protocol.storeNames;
  return { ...tables, [keyTable]: [...(tables[keyTable] ?? []), ...(parseJson(decodeText(keys)) as Row[])] };
}
