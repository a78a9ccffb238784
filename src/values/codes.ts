/** Codes in bech32m, as people paste them: inside a link or a mail, wrapped, quoted or in capitals. */
import { bech32m } from "@scure/base";
import { concatBytes } from "./bytes";
import { inShort, type MidenError } from "./errors";
import { cleanPasted, flawIn } from "./pasted";

export interface CodeFormat {
  /** With its article, for messages. */
  name: string;
  /** Lower-case letters. */
  prefix: string;
  /** The first byte. */
  version: number;
  /** The numbers of bytes that a code can have, longest first. */
  lengths: number[];
  refuse(reason: string): MidenError;
}

const CHECKSUM_LENGTH = 6;
/** Room for the whole mail around a link. */
const MAX_TEXT_LENGTH = 2 ** 18;

export function writeCode({ prefix, version }: CodeFormat, ...parts: Uint8Array[]): string {
  return bech32m.encode(prefix, bech32m.toWords(concatBytes(Uint8Array.of(version), ...parts)), false);
}

/** Text may follow a code without a break, so the lengths that a code can have are tried before the whole run. */
function findBytes({ prefix, lengths }: CodeFormat, squeezed: string): Uint8Array | undefined {
  const sizes = lengths.map((bytes) => Math.ceil((bytes * 8) / 5) + CHECKSUM_LENGTH);
  // Bech32 lacks the separator, so runs hardly overlap.
  for (const [start, run = ""] of squeezed.matchAll(
    new RegExp(`${prefix}1(?=([02-9ac-hj-np-z]{8,512}))`, "g"),
  )) {
    for (const size of [...sizes.filter((each) => each < run.length), run.length]) {
      const words = bech32m.decodeUnsafe(start + run.slice(0, size), false)?.words;
      const bytes = words && bech32m.fromWordsUnsafe(words);
      if (bytes) return bytes;
    }
  }
  return undefined;
}

function whyNoCode({ name, prefix }: CodeFormat, squeezed: string): string {
  const start = squeezed.indexOf(prefix);
  if (start < 0) return `it is not ${name}, which starts with ${prefix}1.`;
  return (
    flawIn(squeezed.slice(start, start + 100), /[^ -~]/u) ?? "it is damaged or cut short. Copy it again."
  );
}

/** Finds the code in whatever was pasted, and gives its bytes after the version. No message shows any of it. */
export function readCodeBytes(format: CodeFormat, text: unknown): Uint8Array {
  const { version, refuse } = format;
  if (typeof text !== "string") throw refuse("it is not text.");
  if (text.length > MAX_TEXT_LENGTH)
    throw refuse(`it is longer than the limit of ${MAX_TEXT_LENGTH} characters. Paste only the link.`);
  const squeezed = cleanPasted(text)
    .toLowerCase()
    .replace(/[\s+>=-]/g, "");
  const bytes = findBytes(format, squeezed);
  if (!bytes) throw refuse(whyNoCode(format, squeezed));
  if (bytes[0] === version) return bytes.subarray(1);
  throw inShort(
    "This code needs a newer version of the app.",
    refuse(`it has format ${bytes[0]}, and this miden-hooks reads format ${version}. Update the app.`),
  );
}

/** Fields of these lengths, and then the rest. */
export function splitBytes(bytes: Uint8Array, lengths: number[]): Uint8Array[] {
  let at = 0;
  return [...lengths, bytes.length].map((length) => bytes.slice(at, (at += length)));
}
