import { parseInteger } from "./arguments";
import { badField, inShort, show, type MidenError } from "./errors";

/** The protocol's limit for one fungible asset: 2^63 - 2^31. */
export const MAX_AMOUNT = 9223372034707292160n;

const MAX_TEXT_LENGTH = 1024;

/** In base units. */
export type Amount = bigint | number;

function badAmount(field: string, reason: string): MidenError {
  return badField(field, reason, "INVALID_AMOUNT");
}

/** For what a user may have typed. */
function badEntry(field: string, reason: string, shortMessage: string): MidenError {
  return inShort(shortMessage, badAmount(field, reason));
}

function toInteger(value: unknown, field: string): bigint {
  if (typeof value === "bigint") return value;
  if (typeof value !== "number") {
    throw badAmount(field, `${show(value)} is not a bigint or a number. Read text with parseAssetAmount.`);
  }
  if (!Number.isInteger(value)) throw badAmount(field, `${value} is not a whole number of base units.`);
  if (!Number.isSafeInteger(value))
    throw badAmount(field, `${value} is too large to be exact. Pass a bigint.`);
  return BigInt(value);
}

/** An amount to move. The SDK wraps larger ones silently. */
export function parseAmount(value: unknown, field: string): bigint {
  const amount = toInteger(value, field);
  if (amount <= 0n)
    throw badEntry(field, `${amount} is not greater than zero.`, "The amount must be more than zero.");
  if (amount > MAX_AMOUNT)
    throw badEntry(
      field,
      `${amount} is above the largest amount, ${MAX_AMOUNT}.`,
      "The amount is too large.",
    );
  return amount;
}

/** Writes base units as decimal text, without trailing zeros. `decimals` is 0 unless it is given. */
export function formatAssetAmount(amount: Amount, decimals: number = 0): string {
  const value = toInteger(amount, "amount");
  parseInteger(decimals, "decimals", 0, 255);
  const digits = (value < 0n ? -value : value).toString().padStart(decimals + 1, "0");
  const point = digits.length - decimals;
  const fraction = digits.slice(point).replace(/0+$/, "");
  return `${value < 0n ? "-" : ""}${digits.slice(0, point)}${fraction && `.${fraction}`}`;
}

/** Reads decimal text as base units. It refuses signs, exponents, hex, commas and excess decimals. */
export function parseAssetAmount(input: string, decimals: number = 0): bigint {
  parseInteger(decimals, "decimals", 0, 255);
  if (typeof input !== "string") throw badAmount("amount", `${show(input)} is not text.`);
  if (input.length > MAX_TEXT_LENGTH)
    throw badAmount("amount", `it is longer than the limit of ${MAX_TEXT_LENGTH} characters.`);
  const text = input.trim();
  if (!text) throw badEntry("amount", "it is empty.", "Enter an amount.");
  if (text.includes(",")) {
    throw badEntry(
      "amount",
      `${show(text)} is ambiguous: a comma can mark decimals or thousands. Use a point for decimals, and no separators.`,
      "A comma is ambiguous. Use a point for decimals, as in 1.5, and no separators.",
    );
  }
  if (!/^(\d+(\.\d*)?|\.\d+)$/.test(text)) {
    throw badEntry(
      "amount",
      `${show(text)} is not a plain, non-negative decimal number such as 1.5.`,
      "Enter a plain number, such as 1.5.",
    );
  }
  const [whole = "", fraction = ""] = text.split(".");
  if (/[1-9]/.test(fraction.slice(decimals))) {
    throw badEntry(
      "amount",
      `${show(text)} has more than the asset's ${decimals} decimals.`,
      decimals > 0 ? `The smallest step is ${formatAssetAmount(1n, decimals)}.` : "Enter a whole number.",
    );
  }
  return BigInt(`0${whole}${fraction.slice(0, decimals).padEnd(decimals, "0")}`);
}

export function parseAmountOrZero(value: unknown, field: string): bigint {
  return value === 0 || value === 0n ? 0n : parseAmount(value, field);
}
