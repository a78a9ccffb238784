import { protocol } from "../../drivers";
import { badField } from "../../values/errors";
import { feltsOfDigest, parseFelt, type WordValue } from "../../values/words";

export function parseWord(value: unknown, field: string): WordValue {
  if (typeof value === "string" && /^0x[0-9a-f]{64}$/i.test(value))
    return parseWord(feltsOfDigest(value), field);
  if (!Array.isArray(value)) return protocol.wordFromTop([parseFelt(value, field)]);
  if (value.length !== 4) throw badField(field, `a word has 4 elements, not ${value.length}.`);
  return Array.from(value, (element, index) => parseFelt(element, `${field}[${index}]`)) as WordValue;
}

/** The message never shows the value. */
export function parseSecretWord(value: unknown, field: string): WordValue {
  try {
    return parseWord(value, field);
  } catch {
    throw badField(field, "it is neither a word of four field elements nor one element.");
  }
}
