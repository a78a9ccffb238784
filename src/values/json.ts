import { encodeText, fromBase64, isBytes, toBase64, toHex } from "./bytes";

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !isBytes(value);
}

/** JSON with sorted keys, so equal data gives equal text. Bytes become `{"$bytes": base64}`, and a bigint `{"$bigint": digits}`. */
export function stringifyJson(data: unknown): string {
  return JSON.stringify(data, (_key, value: unknown) => {
    if (isBytes(value)) return { $bytes: toBase64(value) };
    if (typeof value === "bigint") return { $bigint: String(value) };
    return isRecord(value)
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value;
  });
}

/** Far more than any stored format needs, and far less than overflows a stack. */
const MAX_DEPTH = 64;
const MAX_DIGITS = 1024;

/** Why JSON from outside is not to be parsed, if it passes a limit. */
export function jsonExcess(text: string): string | undefined {
  const marks = /[[\]{}"]/g;
  for (let depth = 0, mark; (mark = marks.exec(text));) {
    if (mark[0] === '"') marks.lastIndex = endOfString(text, mark.index);
    else if ((depth += "[{".includes(mark[0]) ? 1 : -1) > MAX_DEPTH)
      return `it is nested deeper than the limit of ${MAX_DEPTH}.`;
  }
  return undefined;
}

function endOfString(text: string, start: number): number {
  for (let at = start; (at = text.indexOf('"', at + 1)) > 0;) {
    let before = at - 1;
    while (text[before] === "\\") before--;
    if ((at - before) % 2 === 1) return at + 1;
  }
  return text.length;
}

export function parseJson(text: string): unknown {
  return JSON.parse(text, (_key, value: unknown) => {
    if (!isRecord(value)) return value;
    if (typeof value.$bigint === "string" && value.$bigint.length <= MAX_DIGITS) return BigInt(value.$bigint);
    return typeof value.$bytes === "string" ? fromBase64(value.$bytes) : value;
  });
}

/** SHA-256 of the data and not of any one text, so that an editor may reformat a file. */
export async function hashJson(data: unknown): Promise<string> {
  return toHex(new Uint8Array(await crypto.subtle.digest("SHA-256", encodeText(stringifyJson(data)))));
}
