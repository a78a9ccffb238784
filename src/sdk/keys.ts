import type { HexId } from "../values/account-id";
import { decodeText, encodeText, fromHex, toHex } from "../values/bytes";
import { parseJson, stringifyJson } from "../values/json";
import { sdk } from "./load";
import { bytesOf, take } from "./objects";
import type { Holder, RecordChange } from "./records";
import { OWN_DATABASE_PREFIX } from "./store-names";
import { putSettings, write, type Row, type Tables } from "./tables/database";
import { databaseNames, openDatabase } from "./tables/open";

/** A serialized `Signature` over serialized `SigningInputs`. */
export function signWith(secretKey: Uint8Array, signingInputs: Uint8Array): Uint8Array {
  return take(sdk().AuthSecretKey.deserialize(secretKey), (key) =>
    bytesOf(take(sdk().SigningInputs.deserialize(signingInputs), (inputs) => key.signData(inputs))),
  );
}

export type KeyRow = { pubKeyCommitmentHex: string; secretKeyHex: string };

/** A key that the store holds in the clear. */
export async function readKey({ db }: Holder, commitment: string): Promise<Uint8Array | undefined> {
  const row: KeyRow | undefined = await db.get("accountAuth", commitment);
  return row && fromHex(row.secretKeyHex);
}

/** By the commitment of its public key. */
export type Keys = Map<string, Uint8Array>;

export function keysIn(tables: Tables): Keys {
  return new Map(
    (tables.accountAuth as KeyRow[]).map((row) => [row.pubKeyCommitmentHex, fromHex(row.secretKeyHex)]),
  );
}

/** The tables with these keys and no others. */
export function withKeys(tables: Tables, keys: Keys): Tables {
  const rows = [...keys].map(([pubKeyCommitmentHex, secret]): KeyRow => ({
    pubKeyCommitmentHex,
    secretKeyHex: toHex(secret).slice(2),
  }));
  return { ...tables, accountAuth: rows };
}

/** Every word in these accounts' storage slots, which is where a wallet names its key. */
export function keysUsedBy(tables: Tables, ids: HexId[]): Set<string> {
  const roots = tables.accounts!.flatMap(({ id, storageRoot }) =>
    ids.includes(id as HexId) ? [storageRoot] : [],
  );
  return new Set(
    tables.accountStorage!.flatMap(({ commitment, slotValue }) =>
      roots.includes(commitment) ? String(slotValue) : [],
    ),
  );
}

/** Deletes these keys and writes these records, all or nothing. The caller holds the store lock. */
export function replaceKeys({ db }: Holder, commitments: string[], records: RecordChange[]): Promise<void> {
  return write(db, ["settings", "accountAuth"], async (tx) => {
    await putSettings(tx, records);
    await Promise.all(commitments.map((commitment) => tx.objectStore("accountAuth").delete(commitment)));
  });
}

/** A scratch store that a closed tab of the first release left behind may hold keys. No later one does. */
export async function clearScratchKeys(): Promise<void> {
  for (const name of (await databaseNames()).filter((each) =>
    each.startsWith(`${OWN_DATABASE_PREFIX}scratch:`),
  )) {
    const db = await openDatabase(name);
    if (db)
      await write(db, ["accountAuth"], (tx) => tx.objectStore("accountAuth").clear()).finally(() =>
        db.close(),
      );
  }
}

/** A copy's key table as bytes, whatever SDK wrote it, and the copy without it. Null if it is empty. */
export function splitKeyTable(tables: Tables): { keys: Uint8Array; rest: Tables } | null {
  return tables.accountAuth?.length
    ? { keys: encodeText(stringifyJson(tables.accountAuth)), rest: { ...tables, accountAuth: [] } }
    : null;
}

export function joinKeyTable(tables: Tables, keys: Uint8Array): Tables {
  return {
    ...tables,
    accountAuth: [...(tables.accountAuth ?? []), ...(parseJson(decodeText(keys)) as Row[])],
  };
}
