import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { WASM_PATH } from "../drivers/package";
import { stripCustomSections } from "./strip";

export interface Wasm {
  bytes: Buffer;
  /** Changes with the contents, so the file can be cached for ever. */
  name: string;
}

/** The WASM beside the SDK's bindings in `folder`, stripped. */
export function loadWasm(folder: string): Wasm {
  const bytes = stripCustomSections(readFileSync(join(folder, WASM_PATH)));
  return { bytes, name: `miden-${createHash("sha256").update(bytes).digest("hex").slice(0, 12)}.wasm` };
}

export function wholeWasmWarning(reason: string): string {
  return `miden-hooks: this app serves the SDK's whole WASM, which is several times larger. ${reason}`;
}
