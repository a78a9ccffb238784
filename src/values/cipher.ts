/** AES-256-GCM, for backups and the vault. */
import { encodeText, randomBytes, type Bytes } from "./bytes";

export interface Ciphertext {
  iv: Bytes;
  data: Bytes;
}

export const AES = { name: "AES-GCM", length: 256 };

/** `label` is authenticated, so that one ciphertext cannot stand in for another. */
export async function encryptBytes(
  key: CryptoKey,
  plain: Uint8Array,
  label: string = "",
): Promise<Ciphertext> {
  const iv = randomBytes(12);
  const data = await crypto.subtle.encrypt(
    { name: AES.name, iv, additionalData: encodeText(label) },
    key,
    plain as Bytes,
  );
  return { iv, data: new Uint8Array(data) };
}

/** It rejects if the key or the label is wrong, or the data damaged. */
export async function decryptBytes(
  key: CryptoKey,
  { iv, data }: Ciphertext,
  label: string = "",
): Promise<Bytes> {
  return new Uint8Array(
    await crypto.subtle.decrypt({ name: AES.name, iv, additionalData: encodeText(label) }, key, data),
  );
}
