import * as fake from "fake-indexeddb";
import { stripCustomSections } from "../bundling/strip";
import { CHATTER, NATIVE_ENTRY, SDK, VERSION_VARIABLE, WASM_PATH } from "../drivers/package";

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
  preferWasm();
  dropChatter();
}

/** The SDK has no setting for its logs, which would bury a test's own output. */
function dropChatter(): void {
  for (const level of ["log", "warn"] as const) {
    const print = console[level].bind(console);
    console[level] = (...parts: unknown[]): void => {
      if (typeof parts[0] !== "string" || !CHATTER.test(parts[0])) print(...parts);
    };
  }
}

/** Gives every later import of the SDK the build that a browser gets, so that the app's objects are the library's too. */
function preferWasm(): void {
  const modules = process.getBuiltinModule("node:module");
  try {
    const { version } = modules.createRequire(import.meta.url)(`${SDK}/package.json`) as { version: string };
    process.env[VERSION_VARIABLE] ??= version;
  } catch {
    // An SDK that does not export that file has only the one build.
    return;
  }
  const hook = `export async function resolve(specifier, context, next) {
    const found = await next(specifier, context);
    return { ...found, url: found.url.replace(...${JSON.stringify(NATIVE_ENTRY)}) };
  }`;
  modules.register(`data:text/javascript,${encodeURIComponent(hook)}`);
}

/**
 * Under jsdom the global `Uint8Array` is not the one that Node's own functions return, `structuredClone` among them.
 * The SDK would then not recognise the bytes it reads back from IndexedDB.
 */
function adoptNodeRealm(): void {
  const bytes = structuredClone(new Uint8Array());
  Object.assign(globalThis, { Uint8Array: bytes.constructor, ArrayBuffer: bytes.buffer.constructor });
}
