import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, relative } from "node:path";
import { loadWasm, SDK, sdkFolder, WASM_URL } from "../bundling/sdk-files";

interface WebpackConfig {
  resolve?: { alias?: Record<string, unknown> };
}

/** The parts of a Next.js configuration that are added to. */
interface Extended {
  turbopack?: { resolveAlias?: Record<string, unknown> };
  webpack?: ((config: WebpackConfig, context: unknown) => WebpackConfig) | null;
}

/** Writes a copy of the SDK whose page and worker share one stripped WASM, and gives its entry. */
function slimSdk(root: string): string {
  const [source, wasm] = [sdkFolder(root), loadWasm(root)];
  const cache = join(source, "..", "..", "..", ".cache", "miden-hooks");
  const folder = join(cache, wasm.name.replace(".wasm", ""));
  if (existsSync(folder)) return join(folder, "index.js");
  mkdirSync(cache, { recursive: true });
  const draft = mkdtempSync(`${folder}-`);
  mkdirSync(join(draft, "workers"));
  writeFileSync(join(draft, wasm.name), wasm.bytes);
  writeFileSync(join(draft, "package.json"), '{ "type": "module" }');
  for (const name of readdirSync(source, { recursive: true, encoding: "utf8" })) {
    if (!name.endsWith(".js")) continue;
    const url = `new URL("${dirname(name) === "." ? "." : ".."}/${wasm.name}", import.meta.url)`;
    const code = readFileSync(join(source, name), "utf8").replace(/^\/\/# sourceMappingURL=.*/m, "");
    writeFileSync(join(draft, name), code.replace(WASM_URL, url));
  }
  try {
    renameSync(draft, folder);
  } catch (error) {
    // Next.js reads its configuration in several processes, and another may have come first.
    rmSync(draft, { recursive: true });
    if (!existsSync(folder)) throw error;
  }
  return join(folder, "index.js");
}

function extend(config: Extended): Extended {
  const entry = slimSdk(process.cwd());
  // Turbopack takes no absolute path.
  const nearby = `./${relative(process.cwd(), entry).replaceAll("\\", "/")}`;
  return {
    ...config,
    turbopack: { ...config.turbopack, resolveAlias: { ...config.turbopack?.resolveAlias, [SDK]: nearby } },
    webpack(given, context) {
      const own = config.webpack?.(given, context) ?? given;
      return { ...own, resolve: { ...own.resolve, alias: { ...own.resolve?.alias, [`${SDK}$`]: entry } } };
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
