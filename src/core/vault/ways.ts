/** The vault's one data key, wrapped once for each way in. */
import { collection, type RecordChange } from "../../platform/records";
import { equalBytes, randomBytes, toHex, type Bytes } from "../../values/bytes";
import { AES, decryptBytes, encryptBytes, type Ciphertext } from "../../values/cipher";
import { badField, hasCode, inShort } from "../../values/errors";
import type { DataKey } from "../signers/vault-key";
import {
  createPasskey,
  keyFrom,
  requireSecret,
  requireWhole,
  signIn,
  type Passkey,
  type PasskeyOptions,
} from "./passkey";
import { openWithPassword, sealWithPassword, type Sealed } from "./password";

/** `isProven` says that a sign-in was seen to give its secret, which the first release did not check. */
type PasskeyWay = { kind: "passkey"; isProven?: true } & Passkey & Ciphertext;

export type Way = { addedAt: number } & (({ kind: "password" } & Sealed) | PasskeyWay);

/** By `"password"`, or by a passkey's id in hex. */
export const ways = /* @__PURE__ */ collection<Way>("vault-way", "store");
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
    isProven: true,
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
    throw inShort(
      "No password is set. Use your passkey.",
      badField(field, "this vault has no password. Use its passkey.", "WRONG_PASSWORD"),
    );
  const bytes = await openWithPassword(way, password);
  if (!bytes) throw badField(field, "it is wrong. Nothing was changed.", "WRONG_PASSWORD");
  return dataKeyOf(vaultId, bytes);
}

async function openWith(vaultId: string, way: PasskeyWay, secret: Bytes): Promise<DataKey> {
  // A vault that was made with a secret of another length still opens.
  const bytes = await decryptBytes(await keyFrom(secret), way).catch((cause: unknown) => {
    requireWhole(secret);
    throw inShort(
      "This passkey does not unlock your keys.",
      badField(
        "passkey",
        "its secret does not open this vault. Nothing was changed.",
        "WRONG_PASSWORD",
        cause,
      ),
    );
  });
  return dataKeyOf(vaultId, bytes);
}

/** One prompt serves one `rpId`, so each gets its own until a passkey opens the vault. */
export async function openByPasskey(vaultId: string, known: Map<string, Way>): Promise<DataKey> {
  let untried: PasskeyWay[] = [...known.values()].filter((way) => way.kind === "passkey");
  if (untried.length === 0)
    throw inShort(
      "No passkey is set. Use your password.",
      badField("passkey", "this vault has no passkey. Use its password."),
    );
  const unanswered: unknown[] = [];
  let answered: unknown;
  while (untried.length > 0) {
    let tried = untried.filter(({ rpId }) => rpId === untried[0]!.rpId);
    let way: PasskeyWay | undefined;
    try {
      const { credentialId, secret } = await signIn(tried, vaultId);
      way = tried.find((each) => equalBytes(each.credentialId, credentialId));
      if (!way)
        throw inShort(
          "This passkey does not unlock your keys.",
          badField("passkey", "it is not one of this vault's.", "WRONG_PASSWORD"),
        );
      tried = [way];
      return await openWith(vaultId, way, requireSecret(secret));
    } catch (error) {
      if (way) answered ??= error;
      else unanswered.push(error);
    }
    untried = untried.filter((each) => !tried.includes(each));
  }
  // A browser refuses another site's `rpId` at once, which says the least.
  throw answered ?? unanswered.find((error) => hasCode(error, "ABORTED")) ?? unanswered[0];
}
