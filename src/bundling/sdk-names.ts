export const SDK = "@miden-sdk/miden-sdk";
/** The SDK's two copies of its bindings, one for the page and one for its own worker. */
export const BINDINGS = /miden-sdk[\\/]dist[\\/](workers[\\/])?Cargo-[\w-]+\.js(\?.*)?$/;
/** How the bindings name their WASM. */
export const WASM_URL = 'new URL("assets/miden_client_web.wasm", import.meta.url)';

export const OTHER_SDK = `This version of ${SDK} is not the one that miden-hooks needs.`;

export function wholeWasmWarning(reason: string): string {
  return `miden-hooks: this app serves the SDK's whole WASM, which is several times larger. ${reason}`;
}
