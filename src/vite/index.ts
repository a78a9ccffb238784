import { dirname, join, resolve } from "node:path";
import type { Connect, Plugin, ResolvedConfig } from "vite";
import { ISOLATION_HEADERS } from "../bundling/isolation";
import {
  findSdk,
  loadWasm,
  sdkAround,
  wholeWasmWarning,
  type InstalledSdk,
  type Wasm,
} from "../bundling/wasm";
import { BINDINGS, OTHER_SDK, SDK, VERSION_VARIABLE, WASM_OUTPUT, WASM_URL } from "../drivers/package";
import { pruneUnused } from "./prune";

const VERSION = `process.env.${VERSION_VARIABLE}`;
const AS_TEXT = /[?&]raw\b/;
const REPLACED = "@miden-sdk/react";
const PROVER = "miden-hooks-prover";

/** Whether a module is this library's, or comes with it. */
const isOurs = (id: string): boolean =>
  resolve(dirname(id)) === import.meta.dirname || /@tanstack[\\/]react-query[\\/]/.test(id);

export interface MidenPluginOptions {
  /** With `false`, `@miden-sdk/react` stays itself, for an app that uses both libraries. */
  alias?: boolean;
  /** Has the dev and preview servers send the headers that a prover's threads need. `docs/reference/provers.md` says what they break. */
  crossOriginIsolation?: boolean;
}

/** All that a Vite app needs, in dev and in build. It serves the SDK's WASM once, without its debug sections,
 * and points `@miden-sdk/react` at this library. */
export function miden({ alias = true, crossOriginIsolation = false }: MidenPluginOptions = {}): Plugin {
  let config: ResolvedConfig;
  let loaded: Wasm | undefined;
  let sdk: InstalledSdk;
  const wasm = (): Wasm => (loaded ??= loadWasm(sdk.folder));
  const devPath = (): string => `${config.base.startsWith("/") ? config.base : "/"}@miden/${wasm().name}`;

  // Unlike `server.headers`, this reaches every response. Safari wants them on a worker's 304 too.
  const isolate = ({ middlewares }: { middlewares: Connect.Server }): void => {
    if (crossOriginIsolation)
      middlewares.use((_request, response, next) => {
        response.setHeaders(new Map(Object.entries(ISOLATION_HEADERS)));
        next();
      });
  };

  const redirectWasm: Plugin = {
    name: "miden-hooks:wasm",
    enforce: "pre",
    transform(code, id, options) {
      if (code.includes(VERSION) && !AS_TEXT.test(id))
        return { code: code.replaceAll(VERSION, JSON.stringify(sdk.version)), map: null };
      // A server never loads the SDK.
      if (options?.ssr || !BINDINGS.test(id)) return null;
      if (!code.includes(WASM_URL)) this.error(OTHER_SDK);
      const { bytes, name } = wasm();
      const url =
        config.command === "serve"
          ? JSON.stringify(devPath())
          : `import.meta.ROLLUP_FILE_URL_${this.emitFile({ type: "asset", fileName: join(config.build.assetsDir, name).replaceAll("\\", "/"), source: bytes })}`;
      // The call around the URL keeps Vite from taking it for an asset of its own.
      return { code: code.replace(WASM_URL, () => `new URL(String(${url}), import.meta.url)`), map: null };
    },
  };

  return {
    ...redirectWasm,
    name: "miden-hooks",
    config: ({ build }) => ({
      // Pre-bundling would move these away from their worker and WASM files.
      optimizeDeps: {
        // Under its alias, this library would be bundled a second time, with contexts of its own.
        exclude: [SDK, "miden-hooks", PROVER, ...(alias ? [REPLACED] : [])],
        include: [
          "react",
          "react/jsx-runtime",
          "miden-hooks > @tanstack/react-query",
          "miden-hooks > zustand",
          "miden-hooks > zustand/vanilla",
          "miden-hooks > idb",
          "miden-hooks > @scure/base",
          "miden-hooks > @noble/hashes/blake3",
          "miden-hooks > @noble/hashes/sha3",
        ],
      },
      resolve: {
        dedupe: [SDK, "miden-hooks"],
        alias: alias ? [{ find: /^@miden-sdk\/react$/, replacement: "miden-hooks" }] : [],
      },
      // The SDK awaits its WASM at top level.
      build: { target: build?.target ?? "es2022" },
      worker: { format: "es", plugins: () => [redirectWasm] },
    }),
    async configResolved(resolved) {
      config = resolved;
      // Vite's own resolver follows the app's aliases.
      const [entry, prover] = await Promise.all(
        [SDK, PROVER].map((name) => config.createResolver()(name, join(config.root, "index.html"))),
      );
      sdk = entry ? sdkAround(entry) : findSdk(import.meta.dirname);
      // No import leads to the worker, so Vite would refuse it where node_modules lies above the app's folder.
      if (config.command === "serve")
        config.server.fs.allow.push(
          ...[import.meta.dirname, sdk.folder, ...(prover ? [dirname(prover)] : [])].map((path) =>
            path.replaceAll("\\", "/"),
          ),
        );
    },
    // A "use client" is for Next.js, and means nothing in a browser's bundle.
    onLog: (_level, { code, id = "" }) => !(code === "MODULE_LEVEL_DIRECTIVE" && isOurs(id)),
    generateBundle: {
      order: "post",
      handler(_options, bundle) {
        if (loaded) pruneUnused(bundle, loaded.name);
        if (Object.keys(bundle).some((name) => WASM_OUTPUT.test(name)))
          this.warn(wholeWasmWarning(`It comes from a copy that is not installed as ${SDK}.`));
      },
    },
    configurePreviewServer: isolate,
    configureServer(server) {
      isolate(server);
      server.middlewares.use((request, response, next) => {
        if (!request.url?.includes("@miden/miden-") || request.url !== devPath()) return next();
        response.writeHead(200, {
          "content-type": "application/wasm",
          "cache-control": "max-age=31536000, immutable",
        });
        response.end(wasm().bytes);
      });
    },
  };
}
