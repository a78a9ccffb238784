import { encodeText, isBytes, randomBytes, type Bytes } from "../../values/bytes";
import { badField } from "../../values/errors";

/** OWASP's figure for PBKDF2 with HMAC-SHA-256. */
const ITERATIONS = 600_000;
/** A file cannot make the page work for minutes. */
const MAX_ITERATIONS = 10_000_000;

export interface Sealed {
  kdf: "PBKDF2-SHA256";
  iterations: number;
  salt: Bytes;
  cipher: "AES-256-GCM";
  iv: Bytes;
  data: Bytes;
}

export function isSealed(value: unknown): value is Sealed {
  const { kdf, cipher, iterations, salt, iv, data } = (value ?? {}) as Partial<Sealed>;
  const isBounded = Number.isInteger(iterations) && iterations! > 0 && iterations! <= MAX_ITERATIONS;
  return kdf === "PBKDF2-SHA256" && cipher === "AES-256-GCM" && isBounded && [salt, iv, data].every(isBytes);
}

async function deriveKey(password: string, salt: Bytes, iterations: number): Promise<CryptoKey> {
  // Keyboards differ in how they compose accented letters.
  const secret = await crypto.subtle.importKey(
    "raw",
    encodeText(password.normalize("NFKC")),
    "PBKDF2",
    false,
    ["deriveKey"],
  );
  const kdf = { name: "PBKDF2", hash: "SHA-256", salt, iterations };
  return crypto.subtle.deriveKey(kdf, secret, { name: "AES-GCM", length: 256 }, false, [
    "encrypt",
    "decrypt",
  ]);
}

export async function encrypt(text: string, password: string): Promise<Sealed> {
  if (typeof password !== "string" || !password)
    throw badField("password", "it is empty. Leave it out for a plain backup.");
  const [salt, iv] = [randomBytes(16), randomBytes(12)];
  const data = await crypto.subtle.encrypt(
    { name: "AES-GCM", iv },
    await deriveKey(password, salt, ITERATIONS),
    encodeText(text),
  );
  return {
    kdf: "PBKDF2-SHA256",
    iterations: ITERATIONS,
    salt,
    cipher: "AES-256-GCM",
    iv,
    data: new Uint8Array(data),
  };
}

export async function decrypt(
  { salt, iterations, iv, data }: Sealed,
  password: string | undefined,
): Promise<string> {
  if (!password)
    throw badField("password", "this backup is encrypted, so it needs its password.", "WRONG_PASSWORD");
  try {
    const key = await deriveKey(password, salt, iterations);
    return new TextDecoder().decode(await crypto.subtle.decrypt({ name: "AES-GCM", iv }, key, data));
  } catch (cause) {
    throw badField(
      "password",
      "it is wrong, or the backup is damaged. Nothing was changed.",
      "WRONG_PASSWORD",
      cause,
    );
  }
}
