import { fromHex } from "../values/bytes";
import { sdk } from "./load";
import { bytesOf, take } from "./objects";
import type { Store } from "./store";

/** A serialized `Signature` over serialized `SigningInputs`. */
export function signWith(secretKey: Uint8Array, signingInputs: Uint8Array): Uint8Array {
  return take(sdk().AuthSecretKey.deserialize(secretKey), (key) =>
    bytesOf(take(sdk().SigningInputs.deserialize(signingInputs), (inputs) => key.signData(inputs))),
  );
}

export type KeyRow = { pubKeyCommitmentHex: string; secretKeyHex: string };

/** A key that the store holds in the clear. */
export async function readKey({ db }: Store, commitment: string): Promise<Uint8Array | undefined> {
  const row: KeyRow | undefined = await db.get("accountAuth", commitment);
  return row && fromHex(row.secretKeyHex);
}
