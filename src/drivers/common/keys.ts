import type { Database } from "../../platform/database";
import type { Tables } from "../../platform/tables";
import type { HexId } from "../../values/account-id";
import { fromHex, toHex } from "../../values/bytes";
import { line } from "./line";
import { sdk } from "./load";
import { bytesOf, take } from "./objects";

/** A serialized `Signature` over serialized `SigningInputs`. */
export function signWith(secretKey: Uint8Array, signingInputs: Uint8Array): Uint8Array {
  return take(sdk().AuthSecretKey.deserialize(secretKey), (key) =>
    bytesOf(take(sdk().SigningInputs.deserialize(signingInputs), (inputs) => key.signData(inputs))),
  );
}

export type KeyRow = { pubKeyCommitmentHex: string; secretKeyHex: string };

/** A key that the store holds in the clear. */
export async function readKey(db: Database, commitment: string): Promise<Uint8Array | undefined> {
  const row: KeyRow | undefined = await db.get("accountAuth", commitment);
  return row && fromHex(row.secretKeyHex);
}

/** A wallet names its key in one of its storage slots. */
export function keysIn(tables: Tables, accounts?: HexId[]): Map<string, Uint8Array> {
  const used = accounts ? line().tables.wordsOf(tables, accounts).slots : [];
  const rows = (tables.accountAuth as KeyRow[]).filter(
    (row) => !accounts || used.includes(row.pubKeyCommitmentHex),
  );
  return new Map(rows.map((row) => [row.pubKeyCommitmentHex, fromHex(row.secretKeyHex)]));
}

/** The tables with these keys and no others. */
export function withKeys(tables: Tables, keys: Map<string, Uint8Array>): Tables {
  const rows = [...keys].map(([pubKeyCommitmentHex, secret]): KeyRow => ({
    pubKeyCommitmentHex,
    secretKeyHex: toHex(secret).slice(2),
  }));
  return { ...tables, accountAuth: rows };
}
