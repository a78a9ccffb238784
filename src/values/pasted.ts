/** Text as it arrives from mail, chat, URLs and file pickers. Every pattern here runs in linear time. */
import { decodeText, fromBase64, fromHex } from "./bytes";
import { MidenError } from "./errors";

/** An address with a key in it has some 200 characters. */
export const MAX_ID_TEXT = 4096;

const QUOTE_MARKS = /^[ \t>]+/gm;
const SOFT_BREAK = /=[ \t]{0,8}\r?\n/g;
/** Quoted-printable white space and invisible characters. Other escapes could be base64 after a soft break. */
const MAIL_ESCAPE = /=(?:20|09|0A|0D|C2=A[0D]|E2=8[01]=[89A][0-9A-F]|EF=BB=BF)/g;
/** A link that passes through a redirect is encoded again. */
const URL_ESCAPE = /%(?:25)*([0-9a-f]{2})/gi;
const INVISIBLE = /[\p{Cf}\p{Default_Ignorable_Code_Point}]/gu;
const WRAPPING = /[\s"'`<>()[\]*.,;!\u2018-\u201e«»]/;

/** Undoes what the way has added to a code, an address or an encoded file, all of which are ASCII. White space stays. */
export function cleanPasted(text: string): string {
  return text
    .replace(INVISIBLE, "")
    .replace(QUOTE_MARKS, "")
    .replace(SOFT_BREAK, "")
    .replace(MAIL_ESCAPE, "")
    .replaceAll("=3D", "=")
    .replace(URL_ESCAPE, (_escape, digits: string) => {
      const byte = parseInt(digits, 16);
      return byte < 0x80 ? String.fromCharCode(byte) : "";
    })
    .replace(/\\(?=[_-])/g, "");
}

/** Without the quotes, brackets and punctuation around it. Spaces at its end stay, since they may have been `+`. */
function unwrap(text: string): [inner: string, spaces: string] {
  let [start, end] = [0, text.length];
  while (start < end && WRAPPING.test(text[start]!)) start++;
  while (end > start && WRAPPING.test(text[end - 1]!)) end--;
  return [text.slice(start, end), /^ {0,8}/.exec(text.slice(end))![0]];
}

/** An id or an address in lower case, on one line. */
export function pastedId(text: string): string {
  const inner = /^\w*$/.test(text) ? text : unwrap(cleanPasted(text))[0];
  return inner.replace(/[\s=]/g, "").toLowerCase();
}

/** Why cleaned text cannot be what it should, if one of its characters shows that. */
export function flawIn(text: string, foreign: RegExp): string | undefined {
  if (/…|\.\.\./.test(text)) return "it has been shortened with an ellipsis. Copy it in full.";
  const code = foreign.exec(text)?.[0].codePointAt(0);
  return code === undefined
    ? undefined
    : `it has the character U+${code.toString(16).toUpperCase().padStart(4, "0")}, which does not belong in it.`;
}

function decodeBinary(text: string): Uint8Array | null {
  try {
    return /^(0x)?[0-9a-f]+$/i.test(text)
      ? fromHex(text)
      : fromBase64(text.replaceAll("-", "+").replaceAll("_", "/"));
  } catch {
    return null;
  }
}

export interface FileFormat<T> {
  /** With its article, for messages. */
  name: string;
  isBinary(bytes: Uint8Array): boolean;
  parse(bytes: Uint8Array): T;
}

/**
 * What `parse` makes of a file that came as bytes, or as hex, base64, base64url or a `data:` URL. `URLSearchParams`
 * turns `+` into a space, so spaces are tried as both. Failing that, it throws what `refuse` gives for the reason.
 */
export function readPastedFile<T>(
  file: string | Uint8Array,
  kind: FileFormat<T>,
  refuse: (reason: string) => Error,
): T {
  const readings: (Uint8Array | null)[] = [];
  let flaw: string | undefined;
  if (typeof file !== "string" && kind.isBinary(file)) readings.push(file);
  else {
    const cleaned = cleanPasted(typeof file === "string" ? file : decodeText(file));
    const [inner, spaces] = unwrap(cleaned);
    const text = inner.replace(/^data:[^,]{0,200},/i, "").replace(/[^\S ]|=/g, "");
    readings.push(decodeBinary(text.replaceAll(" ", "")));
    if (!/[+_-]/.test(text))
      for (const spaced of new Set([text, text + spaces]))
        if (spaced.includes(" ")) readings.push(decodeBinary(spaced.replaceAll(" ", "+")));
    if (typeof file === "string") flaw = flawIn(text, /[^\w+/ -]/u);
    if (!text) flaw = "it is empty.";
  }
  const candidates = readings.filter((bytes): bytes is Uint8Array => !!bytes && kind.isBinary(bytes));
  for (const bytes of candidates) {
    try {
      return kind.parse(bytes);
    } catch (error) {
      // The SDK's own message is left out, since it may quote bytes of a key.
      if (error instanceof MidenError) throw error;
    }
  }
  throw refuse(
    candidates.length > 0
      ? "it is damaged or cut short."
      : (flaw ?? `it is not ${kind.name} as bytes, base64 or hex, or it is cut short.`),
  );
}
