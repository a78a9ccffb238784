import type { AccountState, Keystore } from "../../driver";
import { formats } from "../../drivers";
import { collection } from "../../platform/records";
import { abortable, withTimeout } from "../../values/async";
import { copyBytes, toHex } from "../../values/bytes";
import type { Proposal } from "../../values/effects";
import { failure, messageOf, type MidenError } from "../../values/errors";
import type { Backend } from "../runtime/backend";
import type { Signer } from "../runtime/signer";
import { lockedKeys, VaultKey, vaultKeystore } from "./vault-key";

/** `"none"`: the account needs no key. `"missing"`: it is only watched here. */
export type KeyHolder = "store" | "vault" | "signer" | "none" | "missing";

/** Whether the key is kept on this device, so that signing waits for nobody. */
export function isKeyLocal(holder: KeyHolder): boolean {
  return holder === "store" || holder === "vault";
}

/** The commitments of the keys that were handed to the signer's `insertKeyCb`. */
export const signerKeys = /* @__PURE__ */ collection<true>("signer-key", "both");

/** A signer that takes keys may hold any, so it is worth asking. With `mustBeSure`, only a key that it was seen to take counts. */
export async function keyHolder(
  { store, ledger, miden }: Backend,
  { id, keys }: Pick<AccountState, "id" | "keys">,
  mustBeSure: boolean = false,
): Promise<KeyHolder> {
  for (const key of keys) if (await ledger.key(key)) return "store";
  for (const key of keys) if (await lockedKeys.get(store, key)) return "vault";
  const { signer } = miden;
  if (signer && miden.signerAccountId === id) return "signer";
  if (keys.length === 0) return "none";
  if (!signer) return "missing";
  // The wallet adapter's own provider has no `accountConfig` until it connects.
  const own = (signer.accountConfig as Signer["accountConfig"] | null)?.publicKeyCommitment;
  if ((own && keys.includes(toHex(own))) || (signer.insertKeyCb && !mustBeSure)) return "signer";
  for (const key of keys) if (await signerKeys.get(store, key)) return "signer";
  return "missing";
}

export function connectedSigner({ miden: { signer } }: Backend): Signer {
  if (signer?.isConnected) return signer;
  throw failure(
    "SIGNER_DISCONNECTED",
    `The signer "${signer?.name}" is not connected. Connect it and try again.`,
  );
}

export function refusalOf({ name }: Pick<Signer, "name">, cause: unknown): MidenError {
  return failure("SIGNER_REJECTED", `The signer "${name}" refused. ${messageOf(cause)}`.trim(), cause);
}

/** The signer's answer, or `SIGNER_TIMEOUT`. */
export function answerInTime<T>({ miden }: Backend, { name }: Signer, answer: Promise<T>): Promise<T> {
  const timeoutMs = miden.settings.signTimeoutMs;
  return withTimeout(answer, timeoutMs, () =>
    failure("SIGNER_TIMEOUT", `The signer "${name}" did not answer within ${timeoutMs} ms.`),
  );
}

async function callSigner(
  signer: Signer,
  ...[call, publicKey, data = new Uint8Array()]: Parameters<Keystore>
): Promise<unknown> {
  try {
    if (call === "insertKey") return await signer.insertKeyCb?.(publicKey, data);
    const answer = await (call === "sign" ? signer.signCb(publicKey, data) : signer.getKeyCb?.(publicKey));
    const bytes = copyBytes(answer);
    if (!bytes?.length) throw new TypeError("It returned no bytes.");
    if (call === "sign") formats().toPlain("signature", bytes);
    return bytes;
  } catch (cause) {
    throw refusalOf(signer, cause);
  }
}

/**
 * Runs an SDK operation that may call the signer. The SDK flattens a callback's failure into text, so the real
 * one is kept here and thrown in its place. `around` wraps each wait for an answer, and is shown what is to be signed.
 */
export async function withSigner<T>(
  backend: Backend,
  operation: (keystore: Keystore) => Promise<T>,
  signal: AbortSignal = backend.signal,
  around: (ask: () => Promise<unknown>, proposal?: Proposal) => Promise<unknown> = (ask) => ask(),
): Promise<T> {
  let refusal: unknown;
  const keystore: Keystore = (...question) =>
    around(async () => {
      const signer = connectedSigner(backend);
      const answer = await answerInTime(backend, signer, abortable(callSigner(signer, ...question), signal));
      if (question[0] === "insertKey") await signerKeys.save(backend.store, toHex(question[1]), true);
      return answer;
    }, question[3]).catch((error: unknown) => {
      refusal = error;
      throw error;
    });
  try {
    return await operation(keystore);
  } catch (error) {
    throw refusal ?? error;
  }
}

/** Where a new key may go. The first that applies is taken, and else it lies in the store as it is. */
export interface Keystores {
  signer: boolean;
  vault: boolean;
}

/** Runs an SDK operation that makes keys. Without a keystore, they go to the store. The caller holds the store lock. */
export async function withKeystore<T>(
  backend: Backend,
  keystores: Keystores,
  operation: (keystore?: Keystore) => Promise<T>,
): Promise<T> {
  if (keystores.signer) return withSigner(backend, operation);
  const dataKey = keystores.vault && (await backend.part(VaultKey).require());
  return operation(dataKey ? vaultKeystore(backend, dataKey) : undefined);
}

/** For an account whose key is in the vault, a keystore that lends it to the worker for one execution. */
export async function lendKeys(backend: Backend, holder: KeyHolder): Promise<Keystore | undefined> {
  return holder === "vault"
    ? withKeystore(backend, { signer: false, vault: true }, async (keystore) => keystore)
    : undefined;
}
