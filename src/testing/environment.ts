import "fake-indexeddb/auto";
import { readFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import { stripCustomSections } from "../bundling/strip";

/** Lets the SDK load in Node: it needs IndexedDB, and a `fetch` that can read its WASM from a `file:` URL. */
export function installEnvironment(): void {
  const networkFetch = globalThis.fetch;
  globalThis.fetch = async (input, init) => {
    const url = input instanceof Request ? input.url : String(input);
    if (!/^file:.*\/miden_client_web\.wasm$/.test(url)) return networkFetch(input, init);

    const wasm = new Uint8Array(stripCustomSections(await readFile(fileURLToPath(url))));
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
