import { hex } from "@scure/base";
import { badField, show } from "./errors";

export type Bytes = Uint8Array<ArrayBuffer>;

/** Unlike `instanceof`, this holds for arrays from another realm (an iframe, jsdom). */
export function isBytes(value: unknown): value is Uint8Array {
  return Object.prototype.toString.call(value) === "[object Uint8Array]";
}

/** A copy of the bytes in a buffer or view, or null for any other value. */
export function copyBytes(value: unknown): Bytes | null {
  if (ArrayBuffer.isView(value))
    return new Uint8Array(value.buffer, value.byteOffset, value.byteLength).slice();
  const isBuffer = Object.prototype.toString.call(value) === "[object ArrayBuffer]";
  return isBuffer ? new Uint8Array(value as ArrayBuffer).slice() : null;
}

/** Joins byte arrays into a new one. */
export function concatBytes(...arrays: Uint8Array[]): Bytes {
  return joinBytes(arrays);
}

/** For more arrays than a call can have arguments. */
export function joinBytes(arrays: Uint8Array[]): Bytes {
  const joined = new Uint8Array(arrays.reduce((length, array) => length + array.length, 0));
  let offset = 0;
  for (const array of arrays) {
    joined.set(array, offset);
    offset += array.length;
  }
  return joined;
}

/** Reads big-endian bytes as a number. */
export function bytesToBigInt(bytes: Uint8Array): bigint {
  return bytes.reduce((value, byte) => (value << 8n) | BigInt(byte), 0n);
}

/** Writes a number as big-endian bytes. A value that does not fit is refused, not cut. */
export function bigIntToBytes(value: bigint, length: number): Bytes {
  if (!Number.isSafeInteger(length) || length < 0)
    throw badField("length", `${show(length)} is not a length.`);
  if (typeof value !== "bigint" || value < 0n || value >> BigInt(8 * length) > 0n) {
    throw badField("value", `${show(value)} does not fit in ${length} unsigned bytes.`);
  }
  return Uint8Array.from({ length }, (_, index) =>
    Number((value >> BigInt(8 * (length - 1 - index))) & 0xffn),
  );
}

export function toLittleEndian(value: bigint | number, length: number): Bytes {
  return bigIntToBytes(BigInt(value), length).reverse();
}

export function fromLittleEndian(bytes: Uint8Array): bigint {
  return bytesToBigInt(Uint8Array.from(bytes).reverse());
}

export function toHex(bytes: Uint8Array): string {
  return `0x${hex.encode(Uint8Array.from(bytes))}`;
}

export function fromHex(text: string): Uint8Array {
  return hex.decode(text.replace(/^0x/i, "").toLowerCase());
}

export function equalBytes(a: Uint8Array, b: Uint8Array): boolean {
  return a.length === b.length && a.every((byte, index) => byte === b[index]);
}

export function randomBytes(length: number): Bytes {
  return crypto.getRandomValues(new Uint8Array(length));
}

/** Uses the platform's codec, which is many times faster than a JavaScript one on a whole backup. */
export function toBase64(bytes: Uint8Array): string {
  let binary = "";
  for (let at = 0; at < bytes.length; at += 8192)
    binary += String.fromCharCode(...bytes.subarray(at, at + 8192));
  return btoa(binary);
}

export function fromBase64(text: string): Bytes {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
  return bytes;
}

export function encodeText(text: string): Bytes {
  return new Uint8Array(new TextEncoder().encode(text));
}

/** Decodes UTF-8, or UTF-16 in either byte order. Without a byte-order mark the text must start in ASCII. */
export function decodeText(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if ((first === 0xfe && second === 0xff) || first === 0) return new TextDecoder("utf-16be").decode(bytes);
  if ((first === 0xff && second === 0xfe) || second === 0) return new TextDecoder("utf-16le").decode(bytes);
  return new TextDecoder().decode(bytes);
}
