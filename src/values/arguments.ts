import { copyBytes, type Bytes } from "./bytes";
import { badField, show } from "./errors";

const MAX_U32 = 0xffffffff;
/** The longest delay that `setTimeout` honours. */
const MAX_DELAY_MS = 0x7fffffff;
const MAX_URL_LENGTH = 8192;

export function parseInteger(value: unknown, field: string, min: number, max: number = MAX_U32): number {
  if (typeof value !== "number" || !Number.isInteger(value) || value < min || value > max) {
    throw badField(field, `${show(value)} is not a whole number from ${min} to ${max}.`);
  }
  return value;
}

/** `Infinity` is accepted, and means as long as a timer can wait. */
export function parseDuration(value: unknown, field: string): number {
  const ms = typeof value === "bigint" ? Number(value) : value;
  if (typeof ms !== "number" || !(ms >= 0))
    throw badField(field, `${show(value)} is not a time in milliseconds.`);
  return Math.min(Math.ceil(ms), MAX_DELAY_MS);
}

/** Text such as "false" must not switch anything on. */
export function parseFlag(value: unknown, field: string): boolean {
  if (typeof (value ?? false) !== "boolean") throw badField(field, `${show(value)} is not true or false.`);
  return value === true;
}

export function parseChoice<const T extends string>(value: unknown, field: string, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T;
  throw badField(field, `${show(value)} is not one of ${choices.join(", ")}.`);
}

export function parseList<T>(value: readonly T[] | undefined, field: string, max: number): readonly T[] {
  if (!Array.isArray(value) || value.length === 0)
    throw badField(field, "give an array of at least one item.");
  if (value.length > max) throw badField(field, `${value.length} items are more than the limit of ${max}.`);
  return value as readonly T[];
}

/** The same, but it may be missing or empty. */
export function optionalList<T>(value: readonly T[] | undefined, field: string, max: number): readonly T[] {
  return value === undefined || (Array.isArray(value) && value.length === 0)
    ? []
    : parseList(value, field, max);
}

/** The message never shows the value. */
export function parseSeed(value: unknown, field: string): Bytes {
  const bytes = copyBytes(value);
  if (bytes?.length !== 32) throw badField(field, "a seed is a Uint8Array of exactly 32 bytes.");
  return bytes;
}

/** Returns the URL without a trailing slash. The message never shows it, since it may carry an API key. */
export function parseUrl(value: unknown, field: string, alternatives: string = ""): string {
  const text = typeof value === "string" ? value.trim() : "";
  if (text.length > MAX_URL_LENGTH)
    throw badField(field, `it is longer than the limit of ${MAX_URL_LENGTH} characters.`);
  if (!/^https?:\/\//i.test(text) || !URL.canParse(text)) {
    throw badField(field, `give an http:// or https:// URL${alternatives && `, or one of ${alternatives}`}.`);
  }
  return text.replace(/\/+$/, "");
}
