/** How the SDK's package is laid out, for the bundlers' plugins. */

export const SDK = "@miden-sdk/miden-sdk";
/** The SDK's two copies of its bindings, one for the page and one for its own worker. */
export const BINDINGS = /miden-sdk[\\/]dist[\\/](workers[\\/])?Cargo-[\w-]+\.js(\?.*)?$/;
export const BINDINGS_GLOB = "Cargo-*.js";
/** The WASM's path from the bindings. */
export const WASM_PATH = "assets/miden_client_web.wasm";
/** How the bindings name their WASM. */
export const WASM_URL = 'new URL("assets/miden_client_web.wasm", import.meta.url)';

export const OTHER_SDK = `This version of ${SDK} is not the one that miden-hooks needs.`;

/** The WASM as a bundler names it, if no plugin steps in. */
export const WASM_OUTPUT = /miden_client_web.*\.wasm$/;
