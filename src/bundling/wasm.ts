import { createHash, randomUUID } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { lineOf, LINES, SDK, unknownVersion, WASM_PATH } from "../drivers/package";
import { failure } from "../values/errors";
import { stripCustomSections } from "./strip";

export interface Wasm {
  bytes: Buffer;
  /** Changes with the contents, so the file can be cached for ever. */
  name: string;
}

export interface InstalledSdk {
  version: string;
  /** That of its bindings. */
  folder: string;
}

/** The SDK that a file belongs to. It throws for a version that has no driver. */
export function sdkAround(file: string): InstalledSdk {
  for (let root = dirname(file); root !== dirname(root); root = dirname(root)) {
    const path = join(root, "package.json");
    const { version } = existsSync(path)
      ? (JSON.parse(readFileSync(path, "utf8")) as { version?: string })
      : {};
    if (!version) continue;
    const line = lineOf(version);
    if (!line) throw failure("VERSION_MISMATCH", unknownVersion(version));
    return { version, folder: join(root, LINES[line].folder) };
  }
  throw new Error(`${file} is no part of ${SDK}.`);
}

/** The SDK as it is installed for the first of `paths` that has one. */
export function findSdk(...paths: [string, ...string[]]): InstalledSdk {
  return sdkAround(createRequire(join(paths[0], "package.json")).resolve(SDK, { paths }));
}

/** The WASM beside the SDK's bindings in `folder`, stripped. */
export function loadWasm(folder: string): Wasm {
  const bytes = stripCustomSections(readFileSync(join(folder, WASM_PATH)));
  return { bytes, name: `miden-${createHash("sha256").update(bytes).digest("hex").slice(0, 12)}.wasm` };
}

/** Writes that WASM into the folder `to`, which is by default that of the whole one. Gives its path. */
export function saveWasm(folder: string, to: string = join(folder, dirname(WASM_PATH))): string {
  const { bytes, name } = loadWasm(folder);
  const path = join(to, name);
  if (existsSync(path)) return path;
  mkdirSync(to, { recursive: true });
  // A build has several processes, and none may see half a file.
  const draft = `${path}.${randomUUID()}`;
  writeFileSync(draft, bytes);
  renameSync(draft, path);
  return path;
}

export function wholeWasmWarning(reason: string): string {
  return `miden-hooks: this app serves the SDK's whole WASM, which is several times larger. ${reason}`;
}
