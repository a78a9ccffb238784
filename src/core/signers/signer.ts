import type { Keystore } from "../../sdk/connection";
import { sdk } from "../../sdk/load";
import { hasKey } from "../../sdk/store/rows";
import type { Account, AccountComponent, AccountStorageMode } from "../../sdk/types";
import { abortable, withTimeout } from "../../values/async";
import { copyBytes, toHex } from "../../values/bytes";
import { failure, messageOf } from "../../values/errors";
import type { AuthSchemeInput, StorageMode } from "../../values/options";
import type { Backend } from "../runtime/backend";

export type SignCallback = (pubKey: Uint8Array, signingInputs: Uint8Array) => Promise<Uint8Array>;

export type SignerAccountType =
  "RegularAccountImmutableCode" | "RegularAccountUpdatableCode" | "FungibleFaucet" | "NonFungibleFaucet";

export interface SignerAccountConfig {
  publicKeyCommitment: Uint8Array;
  accountType: SignerAccountType;
  storageMode: AccountStorageMode | StorageMode;
  /** The key's scheme. Default ECDSA. */
  authScheme?: AuthSchemeInput;
  accountSeed?: Uint8Array;
  customComponents?: AccountComponent[];
  /** The signer's existing account. With it, no account is derived from the other fields. */
  importAccountId?: string;
}

export interface Signer {
  signCb: SignCallback;
  getKeyCb?: (pubKey: Uint8Array) => Promise<Uint8Array>;
  /** A promise that it returns is awaited. */
  insertKeyCb?: (pubKey: Uint8Array, secretKey: Uint8Array) => unknown;
  accountConfig: SignerAccountConfig;
  /** The database is `MidenClientDB_<storeName>`. */
  storeName: string;
  name: string;
  isConnected: boolean;
  connect: () => Promise<void>;
  disconnect: () => Promise<void>;
}

/** `"none"`: the account needs no key. `"missing"`: it is only watched here. */
export type KeyHolder = "store" | "signer" | "none" | "missing";

export async function keyHolder({ db, miden }: Backend, account: Account): Promise<KeyHolder> {
  const keys = account.getPublicKeyCommitments().map((key) => key.toHex());
  for (const key of keys) if (await hasKey(db, key)) return "store";
  const { signer } = miden;
  if (signer && miden.status.getState().signerAccountId === account.id().toString()) return "signer";
  if (keys.length === 0) return "none";
  const mayHoldIt =
    signer && (signer.insertKeyCb || keys.includes(toHex(signer.accountConfig.publicKeyCommitment)));
  return mayHoldIt ? "signer" : "missing";
}

export function connectedSigner({ miden: { signer } }: Backend): Signer {
  if (signer?.isConnected) return signer;
  throw failure(
    "SIGNER_DISCONNECTED",
    `The signer "${signer?.name}" is not connected. Connect it and try again.`,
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
    if (call === "sign") sdk().Signature.deserialize(bytes).free();
    return bytes;
  } catch (cause) {
    throw failure(
      "SIGNER_REJECTED",
      `The signer "${signer.name}" refused. ${messageOf(cause)}`.trim(),
      cause,
    );
  }
}

/**
 * Runs an SDK operation that may call the signer. The SDK flattens a callback's failure into text, so the real
 * one is kept here and thrown in its place. `around` wraps each wait for an answer.
 */
export async function withSigner<T>(
  backend: Backend,
  operation: (keystore: Keystore) => Promise<T>,
  signal: AbortSignal = backend.signal,
  around: (ask: () => Promise<unknown>) => Promise<unknown> = (ask) => ask(),
): Promise<T> {
  let refusal: unknown;
  const keystore: Keystore = (...question) =>
    around(async () => {
      const signer = connectedSigner(backend);
      const timeoutMs = backend.miden.settings.signTimeoutMs;
      return withTimeout(abortable(callSigner(signer, ...question), signal), timeoutMs, () =>
        failure(
          "SIGNER_TIMEOUT",
          `The signer "${signer.name}" did not answer within ${timeoutMs} ms. Nothing was sent.`,
        ),
      );
    }).catch((error: unknown) => {
      refusal = error;
      throw error;
    });
  try {
    return await operation(keystore);
  } catch (error) {
    throw refusal ?? error;
  }
}
