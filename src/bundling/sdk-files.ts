import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { stripCustomSections } from "./strip";

export const SDK = "@miden-sdk/miden-sdk";
/** How the SDK's bindings name their WASM. */
export const WASM_URL = 'new URL("assets/miden_client_web.wasm", import.meta.url)';

export interface Wasm {
  bytes: Buffer;
  /** Changes with the contents, so the file can be cached for ever. */
  name: string;
}

/** The `dist` folder of the SDK that an app has installed. */
export function sdkFolder(root: string): string {
  return dirname(
    createRequire(join(root, "package.json")).resolve(SDK, { paths: [root, import.meta.dirname] }),
  );
}

export function loadWasm(root: string): Wasm {
  const bytes = stripCustomSections(readFileSync(join(sdkFolder(root), "assets", "miden_client_web.wasm")));
  return { bytes, name: `miden-${createHash("sha256").update(bytes).digest("hex").slice(0, 12)}.wasm` };
}
