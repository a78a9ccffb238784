import { fileURLToPath } from "node:url";
import { findSdk, saveWasm } from "../bundling/wasm";
import { BINDINGS, BINDINGS_GLOB, VERSION_VARIABLE } from "../drivers/package";

interface WebpackConfig {
  module?: { rules?: unknown[] };
}

/** The parts of a Next.js configuration that are added to. */
interface Extended {
  env?: Record<string, string | undefined>;
  turbopack?: { rules?: Record<string, unknown> };
  webpack?: ((config: WebpackConfig, context: unknown) => WebpackConfig) | null;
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
export function withMiden<Config extends object>(nextConfig: Config = {} as Config): Config {
  const given: object = nextConfig;
  if (typeof given !== "function") return extend(given) as Config;
  return (async (...args: unknown[]) => extend(await given(...args))) as Config;
}
