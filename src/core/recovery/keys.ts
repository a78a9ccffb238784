/** The keys of the continuous backup. See `docs/reference/formats.md`. */
import { encodeText, toHex, type Bytes } from "../../values/bytes";
import { AES } from "../../values/cipher";
import type { Backend } from "../runtime/backend";
import { readPhrase, type Link } from "../signers/phrase";
import { VaultKey } from "../signers/vault-key";

/** The chain is the salt, so one phrase has a backup of its own on each. */
async function derive({ chain }: Backend, phrase: string, purpose: string): Promise<Bytes> {
  const base = await crypto.subtle.importKey("raw", encodeText(phrase), "HKDF", false, ["deriveBits"]);
  const [salt, info] = [
    Uint8Array.from(chain.facts.genesis),
    encodeText(`miden-hooks recovery 1 ${purpose}`),
  ];
  return new Uint8Array(
    await crypto.subtle.deriveBits({ name: "HKDF", hash: "SHA-256", salt, info }, base, 256),
  );
}

export function asCipherKey(bytes: Uint8Array): Promise<CryptoKey> {
  return crypto.subtle.importKey("raw", Uint8Array.from(bytes), AES, false, ["encrypt", "decrypt"]);
}

export async function linkOf(backend: Backend, phrase: string, isRecovered: boolean): Promise<Link> {
  const id = toHex(await derive(backend, phrase, "name")).slice(2, 34);
  return { id, key: await derive(backend, phrase, "objects"), isRecovered };
}

/** For keys and secrets. It is null while the vault is locked, so the backup is no way around the vault. */
export async function innerKeyOf(backend: Backend, link: Link): Promise<CryptoKey | null> {
  if ((await backend.part(VaultKey).read()) === undefined) return null;
  return asCipherKey(await derive(backend, await readPhrase(backend, link), "keys"));
}
