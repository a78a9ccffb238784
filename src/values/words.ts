import { badField, show } from "./errors";
import { MAX_ID_TEXT, pastedId } from "./pasted";

export const FIELD_MODULUS = 0xffffffff00000001n;

/** Four field elements in `Word.toU64s()` order. On the stack, the last one is on top. */
export type WordValue = [bigint, bigint, bigint, bigint];
/** A word, or one field element, which stands for `[0, 0, 0, element]`. */
export type WordInput = readonly (bigint | number)[] | bigint | number;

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

export function parseWord(value: unknown, field: string): WordValue {
  if (!Array.isArray(value)) return [0n, 0n, 0n, parseFelt(value, field)];
  if (value.length !== 4) throw badField(field, `a word has 4 elements, not ${value.length}.`);
  return Array.from(value, (element, index) => parseFelt(element, `${field}[${index}]`)) as WordValue;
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

/** A word from the platform's secure generator, for a secret or a serial number. */
export function randomWord(): WordValue {
  const word = [...crypto.getRandomValues(new BigUint64Array(4))];
  return word.every((felt) => felt < FIELD_MODULUS) ? (word as WordValue) : randomWord();
}

/** The message never shows the value. */
export function parseSecretWord(value: unknown, field: string): WordValue {
  try {
    return parseWord(value, field);
  } catch {
    throw badField(field, "it is neither a word of four field elements nor one element.");
  }
}

/** The word whose top these elements fill, with zeros for the rest. */
export function wordFromTop(felts: bigint[]): WordValue {
  return [...felts, 0n, 0n, 0n, 0n].slice(0, 4).reverse() as WordValue;
}
