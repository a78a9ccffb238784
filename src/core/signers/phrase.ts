/** The store's recovery phrase. It is kept as a secret, under a name that no app can use. */
import { collection } from "../../platform/records";
import { failure } from "../../values/errors";
import type { Backend } from "../runtime/backend";
import { secrets, unlockSecret } from "./secret-records";
import { VaultKey } from "./vault-key";

/** What follows from the phrase, and has to be at hand while the vault is locked. */
export interface Link {
  /** What the names of its objects in the storage start with. */
  id: string;
  /** It encrypts those objects. Keys and secrets within them are encrypted once more, under a key that is not stored. */
  key: Uint8Array;
  /** Whether the phrase was used before this store had it. */
  isRecovered: boolean;
}

/** One record, `"current"`. A restore leaves the store its own phrase, which is the one that its user has written down. */
export const links = /* @__PURE__ */ collection<Link>("recovery-link", "chain");

const PHRASE = "\0phrase/";

export function phraseName({ id }: Link): string {
  return PHRASE + id;
}

export function isPhraseName(name: string): boolean {
  return name.startsWith(PHRASE);
}

export function readLink({ store }: Backend): Promise<Link | undefined> {
  return links.get(store, "current");
}

/** It rejects with `VAULT_LOCKED` while the vault is locked. */
export async function readPhrase(backend: Backend, link: Link): Promise<string> {
  const record = await secrets.get(backend.store, phraseName(link));
  const dataKey = await backend.part(VaultKey).require();
  const clear = record && (await unlockSecret(dataKey, phraseName(link), record)).clear;
  if (!clear)
    throw failure("KEY_NOT_FOUND", "The store has lost its recovery phrase. Call recover() with it.");
  return new TextDecoder().decode(clear);
}
