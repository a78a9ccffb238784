/** The vault's one data key, wrapped once for each way in. */
import { collection, type RecordChange } from "../../sdk/records";
import { randomBytes, toHex, type Bytes } from "../../values/bytes";
import { AES, decryptBytes, encryptBytes, type Ciphertext } from "../../values/cipher";
import { badField } from "../../values/errors";
import type { DataKey } from "../signers/vault-key";
import { createPasskey, openPasskey, type Passkey, type PasskeyOptions } from "./passkey";
import { openWithPassword, sealWithPassword, type Sealed } from "./password";

export type Way = { addedAt: number } & (
  ({ kind: "password" } & Sealed) | ({ kind: "passkey" } & Passkey & Ciphertext)
);

/** By `"password"`, or by a passkey's id in hex. */
export const ways = /* @__PURE__ */ collection<Way>("vault-way");
export const PASSWORD = "password";

async function dataKeyOf(vaultId: string, bytes: Bytes): Promise<DataKey> {
  // Extractable, since a new way in wraps it again.
  return { vaultId, key: await crypto.subtle.importKey("raw", bytes, AES, true, ["encrypt", "decrypt"]) };
}

async function bytesOfKey({ key }: DataKey): Promise<Bytes> {
  return new Uint8Array(await crypto.subtle.exportKey("raw", key));
}

export function newDataKey(): Promise<DataKey> {
  return dataKeyOf(toHex(randomBytes(16)), randomBytes(32));
}

export async function passwordWay(dataKey: DataKey, password: string): Promise<RecordChange> {
  return ways.change(PASSWORD, {
    kind: "password",
    addedAt: Date.now(),
    ...(await sealWithPassword(await bytesOfKey(dataKey), password)),
  });
}

export async function passkeyWay(dataKey: DataKey, options: PasskeyOptions): Promise<RecordChange> {
  const { key, ...passkey } = await createPasskey(options, dataKey.vaultId);
  const wrapped = await encryptBytes(key, await bytesOfKey(dataKey));
  return ways.change(toHex(passkey.credentialId), {
    kind: "passkey",
    addedAt: Date.now(),
    ...passkey,
    ...wrapped,
  });
}

export async function openByPassword(
  vaultId: string,
  known: Map<string, Way>,
  password: string,
  field: string,
): Promise<DataKey> {
  const way = known.get(PASSWORD);
  if (way?.kind !== "password")
    throw badField(field, "this vault has no password. Use its passkey.", "WRONG_PASSWORD");
  const bytes = await openWithPassword(way, password);
  if (!bytes) throw badField(field, "it is wrong. Nothing was changed.", "WRONG_PASSWORD");
  return dataKeyOf(vaultId, bytes);
}

export async function openByPasskey(vaultId: string, known: Map<string, Way>): Promise<DataKey> {
  const passkeys = [...known.values()].filter((way) => way.kind === "passkey");
  if (passkeys.length === 0) throw badField("passkey", "this vault has no passkey. Use its password.");
  const { credentialId, key } = await openPasskey(passkeys, vaultId);
  const bytes = await decryptBytes(key, known.get(toHex(credentialId))!).catch((cause: unknown) => {
    throw badField(
      "passkey",
      "its secret does not open this vault. Nothing was changed.",
      "WRONG_PASSWORD",
      cause,
    );
  });
  return dataKeyOf(vaultId, bytes);
}
