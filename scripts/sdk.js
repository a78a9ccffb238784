/** `npm run sdk`: puts SDK 0.17 in the cache, from npm where that serves it, and otherwise from its makers' crate. */
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { hasSdk, SDK, SDK_FOLDER, SDK_HOME, SDK_TARBALL, SDK_VERSIONS } from "./choice.js";
import { run } from "./rust.js";
import { buildEntry, QUIET } from "./sdk-source.js";

const VERSION = SDK_VERSIONS[0.17];
const PACK = ["pack", "--silent", "--ignore-scripts", "--pack-destination", SDK_HOME];

function build() {
  console.log(
    `npm does not serve ${SDK} ${VERSION} here. Building it from its crate takes 20 minutes or more, once.`,
  );
  const there = buildEntry("st");
  for (const script of ["build-types", "post-build"]) run("node", [`scripts/${script}.js`], there);
  run("npm", PACK, there);
}

if (!hasSdk()) {
  mkdirSync(SDK_HOME, { recursive: true });
  const isServed = () => spawnSync("npm", [...PACK, `${SDK}@${VERSION}`], { cwd: SDK_HOME }).status === 0;
  if (!existsSync(SDK_TARBALL) && !isServed()) build();
  writeFileSync(join(SDK_HOME, "package.json"), '{ "private": true }\n');
  // The optional packages are its native addon, which this library does not use.
  run("npm", ["install", ...QUIET, "--omit=optional", SDK_TARBALL], { cwd: SDK_HOME });
}

// The compiler finds its types through this link.
const link = join(import.meta.dirname, "..", ".sdk-0.17");
rmSync(link, { force: true });
symlinkSync(SDK_FOLDER, link, "junction");
console.log(`${SDK} ${VERSION} is in ${SDK_FOLDER}`);
