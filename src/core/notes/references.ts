/** A payment's reference, which travels in the first half of its serial number. See `docs/reference/formats.md`. */
import { randomBytes, toHex } from "../../values/bytes";
import { badField, show } from "../../values/errors";
import { randomWord, type WordValue } from "../../values/words";

export const REFERENCE_LENGTH = 12;
/** The top 16 bits of the two elements: "mr" and "f1". One random serial number in four billion has them. */
const MARKS = ["6d72", "6631"];

export function newReference(): string {
  return toHex(randomBytes(REFERENCE_LENGTH));
}

export function parseReference(value: unknown, field: string): string {
  if (typeof value === "string" && /^0x[0-9a-f]{24}$/i.test(value)) return value.toLowerCase();
  throw badField(field, `${show(value)} is not a reference, which is 0x and 24 hex digits.`);
}

/** Without a reference it is all of `rest`, and otherwise its second half is. */
export function serialNumberFor(reference?: string | null, rest: WordValue = randomWord()): WordValue {
  return rest.map((felt, at) =>
    reference && MARKS[at] ? BigInt(`0x${MARKS[at]}${reference.slice(2 + at * 12, 14 + at * 12)}`) : felt,
  ) as WordValue;
}

export function referenceIn(serialNumber: WordValue): string | null {
  const digits = MARKS.map((_, at) => serialNumber[at]!.toString(16).padStart(16, "0"));
  const isMarked = MARKS.every((mark, at) => digits[at]!.startsWith(mark));
  return isMarked ? `0x${digits.map((each) => each.slice(4)).join("")}` : null;
}
