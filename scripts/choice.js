/** Which SDK line the project's own commands use, and where what is built for it is kept. */
import { existsSync, mkdirSync, realpathSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";

export const SDK = "@miden-sdk/miden-sdk";
export const SDK_VERSIONS = { 0.13: "0.13.3", 0.17: "0.17.8" };

export const CACHE =
  process.env.MIDEN_HOOKS_CACHE ??
  join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "miden-hooks");

/** `scripts/with-sdk.js` sets it from `--sdk`. */
export const LINE = process.env.MIDEN_SDK ?? "0.13";

/** The folder into which `npm run sdk` installs 0.17. The project itself has 0.13. */
export const SDK_HOME = join(CACHE, "sdk-0.17");
export const SDK_FOLDER = join(SDK_HOME, "node_modules", SDK);
export const SDK_TARBALL = join(SDK_HOME, `miden-sdk-miden-sdk-${SDK_VERSIONS[0.17]}.tgz`);

export const hasSdk = () => existsSync(join(SDK_FOLDER, "package.json")) && existsSync(SDK_TARBALL);

/** For Vite and Vitest. */
export const sdkAliases = (line = LINE) =>
  line === "0.13"
    ? []
    : [{ find: /^@miden-sdk\/miden-sdk$/, replacement: join(SDK_FOLDER, "dist/st/eager.js") }];

/** Where 0.17's SDK and node are built. */
export function buildFolder() {
  mkdirSync(join(CACHE, "build-0.17"), { recursive: true });
  return realpathSync(join(CACHE, "build-0.17"));
}
