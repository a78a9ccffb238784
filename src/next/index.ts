import { fileURLToPath } from "node:url";
import { ISOLATION_HEADERS } from "../bundling/isolation";
import { findSdk, saveWasm } from "../bundling/wasm";
import { BINDINGS, BINDINGS_GLOB, VERSION_VARIABLE } from "../drivers/package";

export interface WithMidenOptions {
  /** Sends the headers that a prover's threads need, with every response. `docs/reference/provers.md` says what they break. */
  crossOriginIsolation?: boolean;
}

interface WebpackConfig {
  module?: { rules?: unknown[] };
}

/** The parts of a Next.js configuration that are added to. */
interface Extended {
  env?: Record<string, string | undefined>;
  headers?: () => Promise<unknown[]> | unknown[];
  turbopack?: { rules?: Record<string, unknown> };
  webpack?: ((config: WebpackConfig, context: unknown) => WebpackConfig) | null;
}

/** A later rule wins, so the app's own can take a route out again. */
function isolate(config: Extended): Extended {
  const headers = Object.entries(ISOLATION_HEADERS).map(([key, value]) => ({ key, value }));
  return {
    ...config,
    headers: async () => [{ source: "/:path*", headers }, ...((await config.headers?.()) ?? [])],
  };
}

/** Adds the loader for both bundlers. Nothing is written at `next start`, which runs no loader and sets no `TURBOPACK`. */
function extend(config: Extended): Extended {
  const loader = fileURLToPath(new URL("next-loader.cjs", import.meta.url));
  const { version, folder } = findSdk(import.meta.dirname);
  try {
    // Turbopack misses a file that appears in a folder which it has listed, in this build or in one that it remembers.
    if (process.env.TURBOPACK) saveWasm(folder);
  } catch {
    // The loader tries again, and warns.
  }
  return {
    ...config,
    env: { ...config.env, [VERSION_VARIABLE]: version },
    turbopack: {
      ...config.turbopack,
      rules: {
        ...config.turbopack?.rules,
        [BINDINGS_GLOB]: { loaders: [{ loader, options: { isTurbopack: true } }] },
      },
    },
    webpack(given, context) {
      const own = config.webpack?.(given, context) ?? given;
      const rules = [...(own.module?.rules ?? []), { test: BINDINGS, enforce: "pre", loader }];
      return { ...own, module: { ...own.module, rules } };
    },
  };
}

/**
 * Wraps a Next.js configuration, or a function that gives one, so that the app serves the SDK's WASM once and without
 * its debug sections. It works with Turbopack and with webpack.
 */
export function withMiden<Config extends object>(
  nextConfig: Config = {} as Config,
  { crossOriginIsolation }: WithMidenOptions = {},
): Config {
  const given: object = nextConfig;
  const wrap = (config: Extended): Extended => extend(crossOriginIsolation ? isolate(config) : config);
  if (typeof given !== "function") return wrap(given) as Config;
  return (async (...args: unknown[]) => wrap(await given(...args))) as Config;
}
