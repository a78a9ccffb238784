import * as fake from "fake-indexeddb";
import { stripCustomSections } from "../bundling/strip";
import { WASM_PATH } from "../drivers/package";

/** Lets the SDK load in Node: it needs IndexedDB, and a `fetch` that can read its WASM from a `file:` URL. A browser is left as it is. */
export function installEnvironment(): void {
  // An import of Node's modules would keep this entry out of browsers.
  const files = globalThis.process?.getBuiltinModule?.("node:fs/promises");
  if (!files) return;
  const { fileURLToPath } = process.getBuiltinModule("node:url");
  for (const [name, value] of Object.entries(fake))
    if (/^(IDB|indexedDB)/.test(name))
      Object.defineProperty(globalThis, name, { value, configurable: true, writable: true });

  const networkFetch = globalThis.fetch;
  globalThis.fetch = async (input, init) => {
    const url = input instanceof Request ? input.url : String(input);
    if (!url.startsWith("file:") || !url.endsWith(WASM_PATH)) return networkFetch(input, init);
    const wasm = new Uint8Array(stripCustomSections(await files.readFile(fileURLToPath(url))));
    return new Response(wasm, { headers: { "content-type": "application/wasm" } });
  };
  adoptNodeRealm();
}

/**
 * Under jsdom the global `Uint8Array` is not the one that Node's own functions return, `structuredClone` among them.
 * The SDK would then not recognise the bytes it reads back from IndexedDB.
 */
function adoptNodeRealm(): void {
  const bytes = structuredClone(new Uint8Array());
  Object.assign(globalThis, { Uint8Array: bytes.constructor, ArrayBuffer: bytes.buffer.constructor });
}
