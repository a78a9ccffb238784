import { fromHex, fromLittleEndian } from "./bytes";
import { badField, show } from "./errors";
import { MAX_ID_TEXT, pastedId } from "./pasted";

export const FIELD_MODULUS = 0xffffffff00000001n;

/** Four field elements in `Word.toU64s()` order. On the stack, Miden 0.17 has the first one on top, and 0.13 the last. */
export type WordValue = [bigint, bigint, bigint, bigint];
/**
 * A word, as its four elements or as a hash in hex. One field element stands for the word that has it on top and zeros
 * below.
 */
export type WordInput = readonly (bigint | number)[] | bigint | number | `0x${string}`;

/** The SDK's `Felt` wraps silently, so every element passes through here first. */
export function parseFelt(value: unknown, field: string): bigint {
  const felt = Number.isSafeInteger(value) ? BigInt(value as number) : value;
  if (typeof felt !== "bigint" || felt < 0n || felt >= FIELD_MODULUS) {
    throw badField(
      field,
      `${show(value)} is not a field element (an integer from 0 to ${FIELD_MODULUS - 1n}).`,
    );
  }
  return felt;
}

/** Reads a note or transaction id, as text or as an SDK object. Returns `0x` and 64 lower-case digits. */
export function parseDigest(value: unknown, field: string): string {
  const object = value as { toHex?: () => string } | null;
  const text = typeof object === "object" && object ? (object.toHex?.() ?? String(object)) : value;
  const digits =
    typeof text === "string" && text.length <= MAX_ID_TEXT
      ? /^(?:0x)?([0-9a-f]{64})$/.exec(pastedId(text))?.[1]
      : null;
  if (!digits) throw badField(field, `${show(value)} is not an id of 64 hex digits.`);
  return `0x${digits}`;
}

/** The elements of a hash in hex. They are not checked. */
export function feltsOfDigest(digest: string): bigint[] {
  const bytes = fromHex(digest);
  return [0, 8, 16, 24].map((at) => fromLittleEndian(bytes.subarray(at, at + 8)));
}

/** A word from the platform's secure generator, for a secret or a serial number. */
export function randomWord(): WordValue {
  const word = [...crypto.getRandomValues(new BigUint64Array(4))];
  return word.every((felt) => felt < FIELD_MODULUS) ? (word as WordValue) : randomWord();
}
