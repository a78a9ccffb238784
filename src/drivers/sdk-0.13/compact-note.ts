/**
 * Nearly all of a standard note's file is its script, which every SDK has, and which makes it too large for a QR
 * code. The compact form leaves the script out. See `docs/formats.md`.
 */
import { concatBytes, encodeText, equalBytes, fromLittleEndian, toLittleEndian } from "../../values/bytes";
import { sdk } from "./load";

const MAGIC = /* @__PURE__ */ encodeText("mhn\x01");
const SCRIPTS = ["p2id", "p2ide", "swap"] as const;
const HEADER_LENGTH = 9;

export function isCompact(bytes: Uint8Array): boolean {
  return equalBytes(bytes.subarray(0, MAGIC.length), MAGIC);
}

/** A note with any other script is returned as it is. */
export function compactFile(file: Uint8Array): Uint8Array {
  for (const [kind, name] of SCRIPTS.entries()) {
    const script = sdk().NoteScript[name]().serialize();
    const at = file.findIndex((_, start) => equalBytes(file.subarray(start, start + script.length), script));
    if (at < 0) continue;
    return concatBytes(
      MAGIC,
      Uint8Array.of(kind),
      toLittleEndian(at, 4),
      file.subarray(0, at),
      file.subarray(at + script.length),
    );
  }
  return file;
}

export function expandFile(bytes: Uint8Array): Uint8Array {
  const name = isCompact(bytes) && SCRIPTS[bytes[MAGIC.length] ?? -1];
  if (!name) return bytes;
  const at = HEADER_LENGTH + Number(fromLittleEndian(bytes.subarray(HEADER_LENGTH - 4, HEADER_LENGTH)));
  return concatBytes(
    bytes.subarray(HEADER_LENGTH, at),
    sdk().NoteScript[name]().serialize(),
    bytes.subarray(at),
  );
}
