/** A key from a passkey, through WebAuthn's PRF extension. Nothing is verified by a server: the secret is the proof. */
import { encodeText, randomBytes, type Bytes } from "../../values/bytes";
import { AES } from "../../values/cipher";
import { badField, messageOf, type MidenError } from "../../values/errors";

export interface PasskeyOptions {
  /** What the user's passkey manager shows. Default: "Miden wallet". */
  name?: string;
  /** Default: the page's own host. */
  rpId?: string;
}

export interface Passkey {
  credentialId: Bytes;
  rpId?: string;
}

function noPrf(reason: string, cause?: unknown): MidenError {
  return badField(
    "passkey",
    `${reason} A passkey needs WebAuthn's PRF extension to protect keys. Use a password.`,
    "UNSUPPORTED",
    cause,
  );
}

async function ceremony(
  call: (credentials: CredentialsContainer) => Promise<Credential | null>,
): Promise<PublicKeyCredential> {
  const { credentials } = (globalThis.navigator ?? {}) as Partial<Navigator>;
  if (!credentials || !globalThis.PublicKeyCredential) throw noPrf("this browser has no passkeys.");
  try {
    return (await call(credentials)) as PublicKeyCredential;
  } catch (cause) {
    if (!/^(NotAllowed|Abort)Error$/.test((cause as Error).name))
      throw noPrf(`the browser refused (${messageOf(cause)}).`, cause);
    throw badField(
      "passkey",
      "its prompt was closed, timed out or found no passkey. Nothing was changed.",
      "ABORTED",
      cause,
    );
  }
}

async function keyFrom(secret: BufferSource): Promise<CryptoKey> {
  const material = await crypto.subtle.importKey("raw", secret, "HKDF", false, ["deriveKey"]);
  const kdf = {
    name: "HKDF",
    hash: "SHA-256",
    salt: new Uint8Array(),
    info: encodeText("miden-hooks vault"),
  };
  return crypto.subtle.deriveKey(kdf, material, AES, false, ["encrypt", "decrypt"]);
}

function asking(vaultId: string): AuthenticationExtensionsClientInputs {
  return { prf: { eval: { first: encodeText(vaultId) } } };
}

/** Asks for any one of these passkeys. */
export async function openPasskey(
  passkeys: Passkey[],
  vaultId: string,
): Promise<{ credentialId: Bytes; key: CryptoKey }> {
  const publicKey: PublicKeyCredentialRequestOptions = {
    challenge: randomBytes(32),
    rpId: passkeys[0]!.rpId,
    allowCredentials: passkeys.map(({ credentialId }) => ({ type: "public-key", id: credentialId })),
    // An authenticator gives another secret without it.
    userVerification: "required",
    extensions: asking(vaultId),
  };
  const credential = await ceremony((credentials) => credentials.get({ publicKey }));
  const secret = credential.getClientExtensionResults().prf?.results?.first;
  if (!secret) throw noPrf("this passkey gives no secret.");
  return { credentialId: new Uint8Array(credential.rawId), key: await keyFrom(secret) };
}

export async function createPasskey(
  { name = "Miden wallet", rpId }: PasskeyOptions,
  vaultId: string,
): Promise<Passkey & { key: CryptoKey }> {
  const publicKey: PublicKeyCredentialCreationOptions = {
    challenge: randomBytes(32),
    rp: { name, id: rpId },
    // A passkey with the same user would replace an earlier one.
    user: { id: randomBytes(16), name, displayName: name },
    pubKeyCredParams: [-8, -7, -257].map((alg) => ({ type: "public-key", alg })),
    authenticatorSelection: { userVerification: "required", residentKey: "preferred" },
    extensions: asking(vaultId),
  };
  const credential = await ceremony((credentials) => credentials.create({ publicKey }));
  const { enabled, results } = credential.getClientExtensionResults().prf ?? {};
  if (!enabled && !results) throw noPrf("this browser or authenticator gives no secret.");
  const passkey = { credentialId: new Uint8Array(credential.rawId), rpId };
  // Some authenticators give it only at a sign-in.
  return {
    ...passkey,
    key: results?.first ? await keyFrom(results.first) : (await openPasskey([passkey], vaultId)).key,
  };
}
