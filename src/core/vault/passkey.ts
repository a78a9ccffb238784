/** A key from a passkey, through WebAuthn's PRF extension. Nothing is verified by a server: the secret is the proof. */
import { copyBytes, encodeText, equalBytes, randomBytes, type Bytes } from "../../values/bytes";
import { AES } from "../../values/cipher";
import { badField, inShort, messageOf, type MidenError } from "../../values/errors";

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

const SECRET_LENGTH = 32;

function noPrf(reason: string): MidenError {
  return unsupported(`${reason} A passkey needs WebAuthn's PRF extension to protect keys. Use a password.`);
}

function unsupported(reason: string, cause?: unknown): MidenError {
  return inShort(
    "This passkey cannot be used here. Use a password.",
    badField("passkey", reason, "UNSUPPORTED", cause),
  );
}

function busy(cause?: unknown): MidenError {
  return inShort(
    "A passkey prompt is open already.",
    badField(
      "passkey",
      "a passkey prompt is open already. Answer or close it first.",
      "OPERATION_BUSY",
      cause,
    ),
  );
}

function refusal(cause: unknown): MidenError {
  const { name } = cause as Error;
  const host = globalThis.location?.hostname ?? "";
  if (/already pending/i.test(messageOf(cause))) return busy(cause);
  if (/^(NotAllowed|Abort)Error$/.test(name))
    return inShort(
      "No passkey was given.",
      badField(
        "passkey",
        "its prompt was closed, timed out or found no passkey. Nothing was changed.",
        "ABORTED",
        cause,
      ),
    );
  if (name !== "SecurityError") return unsupported(`the browser refused (${messageOf(cause)}).`, cause);
  return unsupported(
    /^[\d.]+$|:/.test(host)
      ? "a passkey belongs to a domain name, and this page's host is an IP address. Open it by a name, such as localhost."
      : `the browser does not let this page use its rpId, which must be the page's host or a domain above it (${messageOf(cause)}).`,
    cause,
  );
}

/** A browser meets a second prompt by refusing it or by closing the first. */
let isPrompting = false;

async function ceremony(
  call: (credentials: CredentialsContainer) => Promise<Credential | null>,
): Promise<PublicKeyCredential> {
  const { credentials } = (globalThis.navigator ?? {}) as Partial<Navigator>;
  if (!credentials || !globalThis.PublicKeyCredential)
    throw globalThis.isSecureContext === false
      ? unsupported("passkeys need a page on https or localhost.")
      : noPrf("this browser has no passkeys.");
  if (isPrompting) throw busy();
  isPrompting = true;
  try {
    return (await call(credentials)) as PublicKeyCredential;
  } catch (cause) {
    throw refusal(cause);
  } finally {
    isPrompting = false;
  }
}

/** Undefined for anything but bytes. Some password managers give a plain array. */
function secretIn(credential: PublicKeyCredential): Bytes | undefined {
  const given: unknown = credential.getClientExtensionResults().prf?.results?.first;
  if (!Array.isArray(given)) return copyBytes(given) ?? undefined;
  return given.every((byte) => Number.isInteger(byte) && byte >= 0 && byte <= 255)
    ? Uint8Array.from(given)
    : undefined;
}

/** A shorter one would make a key that can be guessed. */
export function requireWhole(secret: Bytes): Bytes {
  if (secret.length === SECRET_LENGTH) return secret;
  throw noPrf(`this passkey's secret has ${secret.length} bytes, and not ${SECRET_LENGTH}.`);
}

export async function keyFrom(secret: Bytes): Promise<CryptoKey> {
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

/** Asks for any one of these passkeys, which all have one `rpId`. */
export async function signIn(
  passkeys: Passkey[],
  vaultId: string,
): Promise<{ credentialId: Bytes; secret: Bytes | undefined }> {
  const publicKey: PublicKeyCredentialRequestOptions = {
    challenge: randomBytes(32),
    rpId: passkeys[0]!.rpId,
    allowCredentials: passkeys.map(({ credentialId }) => ({ type: "public-key", id: credentialId })),
    // An authenticator gives another secret without it.
    userVerification: "required",
    extensions: asking(vaultId),
  };
  const credential = await ceremony((credentials) => credentials.get({ publicKey }));
  return { credentialId: new Uint8Array(credential.rawId), secret: secretIn(credential) };
}

export function requireSecret(secret: Bytes | undefined): Bytes {
  if (!secret) throw noPrf("this passkey gives no secret when it signs in.");
  return secret;
}

/** Gives a passkey only once a sign-in, which is how the vault is unlocked, has repeated its secret. */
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
  // Some authenticators give no secret at creation, or another one. Those sign in twice.
  let last = secretIn(credential);
  for (let signIns = 0; signIns < 2; signIns++) {
    const secret = requireWhole(requireSecret((await signIn([passkey], vaultId)).secret));
    if (last && equalBytes(last, secret)) return { ...passkey, key: await keyFrom(secret) };
    last = secret;
  }
  throw noPrf("this passkey gives another secret each time.");
}
