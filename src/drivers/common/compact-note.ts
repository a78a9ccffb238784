/**
 * Nearly all of a standard note's file is its script, which every SDK has, and which makes it too large for a QR
 * code. The compact form leaves the script out. See `docs/reference/formats.md`.
 */
import { concatBytes, encodeText, equalBytes, fromLittleEndian, toLittleEndian } from "../../values/bytes";
import { line } from "./line";
import { sdk } from "./load";

const MAGIC = /* @__PURE__ */ encodeText("mhn");
const SCRIPTS = ["p2id", "p2ide", "swap"] as const;
const HEADER_LENGTH = 9;

/** Undefined for any other file. */
export function compactVersionOf(bytes: Uint8Array): number | undefined {
  return equalBytes(bytes.subarray(0, MAGIC.length), MAGIC) ? bytes[MAGIC.length] : undefined;
}

function scriptBytes(name: (typeof SCRIPTS)[number]): Uint8Array {
  return line().notes.compact.bytesOf(sdk().NoteScript[name]());
}

/** A note with any other script is returned as it is. */
export function compactFile(file: Uint8Array): Uint8Array {
  for (const [kind, name] of SCRIPTS.entries()) {
    const script = scriptBytes(name);
    const at = file.findIndex((_, start) => equalBytes(file.subarray(start, start + script.length), script));
    if (at < 0) continue;
    return concatBytes(
      MAGIC,
      Uint8Array.of(line().notes.compact.version, kind),
      toLittleEndian(at, 4),
      file.subarray(0, at),
      file.subarray(at + script.length),
    );
  }
  return file;
}

export function expandFile(bytes: Uint8Array): Uint8Array {
  const name = compactVersionOf(bytes) && SCRIPTS[bytes[MAGIC.length + 1] ?? -1];
  if (!name) return bytes;
  const at = HEADER_LENGTH + Number(fromLittleEndian(bytes.subarray(HEADER_LENGTH - 4, HEADER_LENGTH)));
  return concatBytes(bytes.subarray(HEADER_LENGTH, at), scriptBytes(name), bytes.subarray(at));
}
