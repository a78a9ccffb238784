import { randomUUID } from "node:crypto";
import { existsSync, mkdirSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { loadWasm, wholeWasmWarning } from "../bundling/wasm";
import { BINDINGS, OTHER_SDK, WASM_PATH, WASM_URL } from "../drivers/package";

interface LoaderContext {
  resourcePath: string;
  rootContext: string;
  getOptions(): { isTurbopack?: boolean };
  addDependency(path: string): void;
  emitWarning(warning: Error): void;
}

/**
 * Turbopack does not see a folder that is made during a build, so there the file goes beside the whole WASM. Otherwise
 * it goes to the app's own folder, since a package manager may keep the SDK's read-only.
 */
function saveWasm(context: LoaderContext, sdkFolder: string): string {
  const { bytes, name } = loadWasm(sdkFolder);
  const path = context.getOptions().isTurbopack
    ? join(sdkFolder, dirname(WASM_PATH), name)
    : join(context.rootContext, "node_modules", ".cache", "miden-hooks", name);
  if (existsSync(path)) return path;
  mkdirSync(dirname(path), { recursive: true });
  // Loaders run in several processes, and none may see half a file.
  const draft = `${path}.${randomUUID()}`;
  writeFileSync(draft, bytes);
  renameSync(draft, path);
  return path;
}

/** Points the SDK's bindings, the page's and its worker's, at one stripped WASM. */
export default function redirectWasm(this: LoaderContext, code: string): string {
  if (!BINDINGS.test(this.resourcePath)) return code;
  if (!code.includes(WASM_URL)) throw new Error(OTHER_SDK);
  const folder = dirname(this.resourcePath);
  try {
    const path = saveWasm(this, folder);
    this.addDependency(path);
    const url = JSON.stringify(relative(folder, path).replaceAll("\\", "/"));
    return code.replace(WASM_URL, () => `new URL(${url}, import.meta.url)`);
  } catch (error) {
    this.emitWarning(new Error(wholeWasmWarning(`The small one could not be written (${String(error)}).`)));
    return code;
  }
}
