import { encodeText, isBytes } from "../../values/bytes";
import { badField } from "../../values/errors";
import { isRecord, jsonExcess, parseJson, stringifyJson } from "../../values/json";
import { steadyNow } from "../../values/time";
import { tryToCatchUp } from "../accounts/saver";
import type { Backend } from "../runtime/backend";
import type { Miden } from "../runtime/miden";
import { VaultKey } from "../signers/vault-key";
import { lockSecret, secrets, unlockSecret } from "../signers/secret-records";
import { withStore } from "./vault";

/** What a secret can be: text, a number, a bigint, true or false, bytes, or an array or a plain object of those. */
export type SecretValue =
  | string
  | number
  | bigint
  | boolean
  | Uint8Array
  | readonly (SecretValue | null)[]
  | { readonly [name: string]: SecretValue | null | undefined };

const MAX_NAME_LENGTH = 255;
const MAX_BYTES = 4096;

export function parseSecretName(name: unknown): string {
  if (typeof name === "string" && name.length > 0 && name.length <= MAX_NAME_LENGTH && !/\p{C}/u.test(name))
    return name;
  throw badField("name", `give printable text of 1 to ${MAX_NAME_LENGTH} characters.`);
}

/** Whether it would come back from JSON as it went in. */
function isPlain(value: unknown): boolean {
  if (typeof value === "number") return Number.isFinite(value);
  if (typeof value === "bigint") return typeof parseJson(stringifyJson(value)) === "bigint";
  if (Array.isArray(value)) return Array.from(value).every(isPlain);
  if (!isRecord(value))
    return value === null || isBytes(value) || ["string", "boolean"].includes(typeof value);
  const prototype: unknown = Object.getPrototypeOf(value);
  return (
    !(prototype && Object.getPrototypeOf(prototype)) &&
    Object.entries(value).every(
      ([key, each]) => !/^\$(bytes|bigint)$/.test(key) && (each === undefined || isPlain(each)),
    )
  );
}

/** No message shows the value. */
function encodeSecret(value: unknown): Uint8Array {
  let text: string | undefined;
  try {
    text = value !== null && isPlain(value) ? stringifyJson(value) : undefined;
  } catch {
    // It contains itself.
  }
  if (text === undefined || jsonExcess(text))
    throw badField(
      "value",
      "give text, a number, a bigint, true or false, bytes, or arrays and plain objects of those.",
    );
  const bytes = encodeText(text);
  if (bytes.length > MAX_BYTES)
    throw badField("value", `as JSON it is longer than the limit of ${MAX_BYTES} bytes.`);
  return bytes;
}

async function readSecret<T>(backend: Backend, name: string): Promise<T | null> {
  // In this order, a record that is locked always finds its vault.
  const record = await secrets.get(backend.store, name);
  const dataKey = await backend.part(VaultKey).require();
  const clear = record && (await unlockSecret(dataKey, name, record)).clear;
  return clear ? (parseJson(new TextDecoder().decode(clear)) as T) : null;
}

/** Under the store lock, so that no secret is written in the clear while the store is being protected. */
async function writeSecret(
  backend: Backend,
  name: string,
  clear: Uint8Array | undefined,
  replaces: boolean,
): Promise<void> {
  await backend.lock("store", async () => {
    const [dataKey, before] = [
      await backend.part(VaultKey).require(),
      await secrets.get(backend.store, name),
    ];
    if (!replaces && (before?.clear ?? before?.locked)) return;
    const setAt = Math.max(steadyNow(), (before?.setAt ?? 0) + 1);
    await secrets.save(backend.store, name, await lockSecret(dataKey, name, { setAt, clear }));
  });
  await backend.changes.publish("secrets", "backups");
}

/** A secret's value, or null if it has none. It rejects with `VAULT_LOCKED` while the vault is locked. */
export function getSecret<T = SecretValue>(miden: Miden, name: string): Promise<T | null> {
  return withStore(miden, (backend) => readSecret<T>(backend, parseSecretName(name)));
}

/** Keeps a small value with the keys: in the vault if there is one, and in every backup. */
export function setSecret<T = SecretValue>(miden: Miden, name: string, value: T): Promise<void> {
  return withStore(miden, (backend) =>
    writeSecret(backend, parseSecretName(name), encodeSecret(value), true),
  );
}

/** Sets a secret unless it has a value, and gives the one that it then has. Tabs that race all get the same. */
export function ensureSecret<T = SecretValue>(miden: Miden, name: string, value: T): Promise<T> {
  return withStore(miden, async (backend) => {
    if (!(await secrets.get(backend.store, parseSecretName(name)))) await tryToCatchUp(backend);
    await writeSecret(backend, name, encodeSecret(value), false);
    return (await readSecret<T>(backend, name)) ?? ensureSecret(miden, name, value);
  });
}

/** Removes a secret from the store. Backups and saved copies that have it keep it. */
export function removeSecret(miden: Miden, name: string): Promise<void> {
  return withStore(miden, (backend) => writeSecret(backend, parseSecretName(name), undefined, true));
}
