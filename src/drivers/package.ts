/** The SDK's package: the versions that have a driver, and for the bundlers' plugins how it is laid out. */

export const SDK = "@miden-sdk/miden-sdk";

/** Each line's one version, the folder of its bindings, and its node's gRPC service. */
export const LINES = {
  "0.13": { version: "0.13.3", folder: "dist", service: "rpc.Api" },
  "0.17": { version: "0.17.8", folder: "dist/st", service: "miden.node.v1.NodeService" },
} as const;

export type LineName = keyof typeof LINES;

export function lineOf(version: string | undefined): LineName | undefined {
  return (Object.keys(LINES) as LineName[]).find((name) => LINES[name].version === version);
}

export function unknownVersion(version: string): string {
  return `This app has ${SDK} ${version}, and miden-hooks runs on ${LINES["0.17"].version} or ${LINES["0.13"].version}. Install one of those.`;
}

/** The variable in `process.env` that a plugin replaces with the installed version. */
export const VERSION_VARIABLE = "MIDEN_SDK_VERSION";

/** The SDK's two copies of its bindings, one for the page and one for its own worker. */
export const BINDINGS = /miden-sdk[\\/]dist[\\/](st[\\/])?(workers[\\/])?Cargo-[\w-]+\.js(\?.*)?$/;
export const BINDINGS_GLOB = "Cargo-*.js";

/** The WASM's path from the bindings. */
export const WASM_PATH = "assets/miden_client_web.wasm";
/** How the bindings name their WASM. */
export const WASM_URL = 'new URL("assets/miden_client_web.wasm", import.meta.url)';
export const OTHER_SDK = `This version of ${SDK} is not the one that miden-hooks needs.`;
/** The WASM as a bundler names it, if no plugin steps in. */
export const WASM_OUTPUT = /miden_client_web.*\.wasm$/;

/** In Node, 0.17 resolves to a native addon on SQLite. The second file is what a browser gets. */
export const NATIVE_ENTRY = ["miden-sdk/js/node-index.js", "miden-sdk/dist/st/eager.js"] as const;

/** What the SDK and its Dexie log when all is well: every opening of a database, and every lookup that finds nothing. */
export const CHATTER =
  /^(No (account header|address|setting)? ?records? found for |Opening database \S+ for client version|Database opened successfully|Store imported successfully|Another connection wants to (upgrade|delete) database '(mock_client_db|MidenClientDB|miden-hooks)|The query .* on (tags|\w+Notes) would benefit from a compound index)/;
