/** Moves keys into and out of the vault in whole sets of tables: a store, a backup or a saved copy. */
import { driver, loadDriver } from "../../drivers";
import { collection, withRecords, type RecordChange } from "../../platform/records";
import type { Tables } from "../../platform/tables";
import { openSessionWallets } from "../sessions/state";
import {
  lockedKeys,
  encryptKey,
  decryptKey,
  vaultIds,
  type DataKey,
  type Locked,
} from "../signers/vault-key";
import { COPY_LABEL, copyKeys, copySecrets, joinKeyTable, splitKeyTable, withLockedKeyTable } from "./copies";
import { changeSecrets, lockSecret, secrets, unlockSecret } from "../signers/secret-records";
import { ways } from "./ways";

/** In a backup of a protected store, so that restoring it protects the store again. */
export const protectedMark = /* @__PURE__ */ collection<true>("vault-backup", "store");
const OWN = [vaultIds, ways, lockedKeys, copyKeys, copySecrets];

/** Locks every secret, and every key but the sessions'. Gives which keys, and the records that hold both. */
export async function lockKeysOf(
  tables: Tables,
  dataKey: DataKey,
): Promise<{ commitments: string[]; records: RecordChange[] }> {
  const contents = driver().backups.contentsOf(tables);
  const open = contents.keys(openSessionWallets(tables));
  const keys = [...contents.keys()].filter(([commitment]) => !open.has(commitment));
  const records = keys.map(async ([commitment, secret]) =>
    lockedKeys.change(commitment, await encryptKey(dataKey, secret, commitment)),
  );
  return {
    commitments: keys.map(([commitment]) => commitment),
    records: [...(await Promise.all(records)), ...(await changeSecrets(tables, dataKey, lockSecret))],
  };
}

/** Null if the copy has no key in the clear. */
export async function lockKeyTable(copy: Tables, dataKey: DataKey): Promise<Locked | null> {
  const split = splitKeyTable(copy);
  return split && encryptKey(dataKey, split.keys, COPY_LABEL);
}

/** The vault that these tables' keys are locked by. Undefined if none is. */
export function vaultOf(tables: Tables): string | undefined {
  const locked = [
    ...copyKeys.within(tables).values(),
    ...lockedKeys.within(tables).values(),
    ...[...secrets.within(tables).values()].flatMap((secret) => secret.locked ?? []),
  ];
  return vaultIds.within(tables).get("current") ?? locked[0]?.vaultId;
}

/** For a backup, which is encrypted as a whole and must open where the vault's passkey is not. */
export async function unlockTables(tables: Tables, dataKey: DataKey): Promise<Tables> {
  const { contentsOf, withKeys } = (await loadDriver()).backups;
  const table = copyKeys.within(tables).get(COPY_LABEL);
  let whole = table ? joinKeyTable(tables, await decryptKey(dataKey, table, COPY_LABEL)) : tables;
  for (const [commitment, locked] of lockedKeys.within(tables))
    whole = withKeys(
      whole,
      contentsOf(whole)
        .keys()
        .set(commitment, await decryptKey(dataKey, locked, commitment)),
    );
  const opened = await changeSecrets(tables, dataKey, unlockSecret);
  return withRecords(whole, [...opened, protectedMark.change("current", true)], OWN);
}

export function isOfProtectedStore(backup: Tables): boolean {
  return protectedMark.within(backup).size > 0;
}

/**
 * What a restore writes, with no secret in the clear, and no key but the sessions'. The copy gets no way in of its own,
 * since a password that is changed later would still open that one.
 */
export async function lockRestoration(
  restored: Tables,
  previous: Tables,
  dataKey: DataKey | null,
): Promise<{ tables: Tables; copy: Tables }> {
  if (!dataKey) return { tables: restored, copy: previous };
  const { contentsOf, withKeys } = driver().backups;
  const { commitments, records } = await lockKeysOf(restored, dataKey);
  const open = new Map(
    [...contentsOf(restored).keys()].filter(([commitment]) => !commitments.includes(commitment)),
  );
  const [bare, locked] = [
    withRecords(previous, [], [vaultIds, ways, copyKeys, copySecrets]),
    await lockKeyTable(previous, dataKey),
  ];
  return {
    tables: withRecords(withKeys(restored, open), records),
    copy: locked ? withLockedKeyTable(bare, locked) : bare,
  };
}
