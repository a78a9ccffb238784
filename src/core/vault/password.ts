import { encodeText, isBytes, randomBytes, type Bytes } from "../../values/bytes";
import { AES, decryptBytes, encryptBytes, type Ciphertext } from "../../values/cipher";
import { badField, inShort } from "../../values/errors";

/** OWASP's figure for PBKDF2 with HMAC-SHA-256. */
const ITERATIONS = 600_000;
/** A file cannot make the page work for minutes. */
const MAX_ITERATIONS = 10_000_000;

/** Bytes under a password, with all that opening them takes. */
export interface Sealed extends Ciphertext {
  kdf: "PBKDF2-SHA256";
  iterations: number;
  salt: Bytes;
  cipher: "AES-256-GCM";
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
  return crypto.subtle.deriveKey(kdf, secret, AES, false, ["encrypt", "decrypt"]);
}

export async function sealWithPassword(plain: Uint8Array, password: string): Promise<Sealed> {
  const salt = randomBytes(16);
  const sealed = await encryptBytes(await deriveKey(password, salt, ITERATIONS), plain);
  return { kdf: "PBKDF2-SHA256", iterations: ITERATIONS, salt, cipher: "AES-256-GCM", ...sealed };
}

/** Null if the password is wrong or the data damaged. */
export async function openWithPassword(sealed: Sealed, password: string): Promise<Bytes | null> {
  return decryptBytes(await deriveKey(password, sealed.salt, sealed.iterations), sealed).catch(() => null);
}

/** The message never shows the value. */
export function parsePassword(password: unknown, field: string, advice: string = ""): string {
  if (typeof password === "string" && password) return password;
  throw inShort("Enter a password.", badField(field, `it is empty, or not text. ${advice}`.trim()));
}
