/** How an app's secrets are stored: in the clear beside the keys, or like them under the vault's data key. */
import { collection, type RecordChange } from "../../platform/records";
import type { Tables } from "../../platform/tables";
import { decryptKey, encryptKey, type DataKey, type Locked } from "./vault-key";

/** With neither form it was removed, which an older backup does not undo. */
export interface SecretRecord {
  setAt: number;
  /** The value as JSON. */
  clear?: Uint8Array;
  locked?: Locked;
}

/** By name. The later of two counts, except that a backup which takes the chain back takes its secrets back too. */
export const secrets = /* @__PURE__ */ collection<SecretRecord>("secret", (own, restored, { isSameChain }) =>
  !own || (restored && (!isSameChain || restored.setAt > own.setAt)) ? restored : own,
);

function labelOf(name: string): string {
  return `secret/${name}`;
}

export async function lockSecret(
  dataKey: DataKey | null,
  name: string,
  record: SecretRecord,
): Promise<SecretRecord> {
  const { setAt, clear } = record;
  return dataKey && clear ? { setAt, locked: await encryptKey(dataKey, clear, labelOf(name)) } : record;
}

export async function unlockSecret(
  dataKey: DataKey | null,
  name: string,
  record: SecretRecord,
): Promise<SecretRecord> {
  const { setAt, locked } = record;
  return dataKey && locked ? { setAt, clear: await decryptKey(dataKey, locked, labelOf(name)) } : record;
}

/** The writes that lock or unlock all the secrets of a store, a backup or a saved copy. */
export function changeSecrets(
  tables: Tables,
  dataKey: DataKey,
  change: typeof lockSecret,
): Promise<RecordChange[]> {
  return Promise.all(
    [...secrets.within(tables)].map(async ([name, record]) =>
      secrets.change(name, await change(dataKey, name, record)),
    ),
  );
}
