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

export function parseJson(text: string): unknown {
  return JSON.parse(text, (_key, value: unknown) => {
    if (!isRecord(value)) return value;
    if (typeof value.$bigint === "string") return BigInt(value.$bigint);
    return typeof value.$bytes === "string" ? fromBase64(value.$bytes) : value;
  });
}

/** SHA-256 of the data and not of any one text, so that an editor may reformat a file. */
export async function hashJson(data: unknown): Promise<string> {
  return toHex(new Uint8Array(await crypto.subtle.digest("SHA-256", encodeText(stringifyJson(data)))));
}
