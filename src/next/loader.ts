import { dirname, join, relative } from "node:path";
import { saveWasm, sdkAround, wholeWasmWarning } from "../bundling/wasm";
import { BINDINGS, OTHER_SDK, WASM_URL } from "../drivers/package";

interface LoaderContext {
  resourcePath: string;
  rootContext: string;
  getOptions(): { isTurbopack?: boolean };
  addDependency(path: string): void;
  emitWarning(warning: Error): void;
}

/** Points the SDK's bindings, the page's and its worker's, at one stripped WASM. */
export default function redirectWasm(this: LoaderContext, code: string): string {
  if (!BINDINGS.test(this.resourcePath)) return code;
  if (!code.includes(WASM_URL)) throw new Error(OTHER_SDK);
  const folder = dirname(this.resourcePath);
  try {
    // webpack's file goes under the app, as the SDK's folder may be read-only. `withMiden` has written Turbopack's.
    const cache = join(this.rootContext, "node_modules", ".cache", "miden-hooks");
    const path = saveWasm(
      sdkAround(this.resourcePath).folder,
      this.getOptions().isTurbopack ? undefined : cache,
    );
    this.addDependency(path);
    const url = JSON.stringify(relative(folder, path).replaceAll("\\", "/"));
    return code.replace(WASM_URL, () => `new URL(${url}, import.meta.url)`);
  } catch (error) {
    this.emitWarning(new Error(wholeWasmWarning(`The small one could not be written (${String(error)}).`)));
    return code;
  }
}
