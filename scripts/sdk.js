/** `npm run sdk`: puts SDK 0.17 in the cache, from npm where that serves it, and otherwise from its makers' crate. */
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildFolder, hasSdk, SDK, SDK_FOLDER, SDK_HOME, SDK_TARBALL, SDK_VERSIONS } from "./choice.js";
import { run, rustEnv, unpack, WASM } from "./rust.js";

const VERSION = SDK_VERSIONS[0.17];
const PACK = ["pack", "--silent", "--ignore-scripts", "--pack-destination", SDK_HOME];
const QUIET = ["--ignore-scripts", "--no-audit", "--no-fund"];

/** The crate holds the whole package's source. This is its one-thread build, without wasm-opt. */
function build() {
  console.log(
    `npm does not serve ${SDK} ${VERSION} here. Building it from its crate takes 20 minutes or more, once.`,
  );
  const [root, env] = [buildFolder(), rustEnv()];
  const [source, bindgen] = [join(root, "sdk"), join(root, "tools/bin/wasm-bindgen")];
  if (!existsSync(bindgen)) {
    const quick = {
      ...env,
      CARGO_TARGET_DIR: join(root, "target-bindgen"),
      CARGO_PROFILE_RELEASE_OPT_LEVEL: "1",
    };
    run(
      "cargo",
      [
        "install",
        "--locked",
        "--root",
        join(root, "tools"),
        "wasm-bindgen-cli@0.2.108",
        "--bin",
        "wasm-bindgen",
      ],
      { env: quick },
    );
  }
  unpack("miden-client-web", VERSION, source, env);
  const there = { cwd: source, env: { ...env, CARGO_TARGET_DIR: join(root, "target-st") } };
  const profile = ["lto=true", "codegen-units=1", 'panic="abort"'].flatMap((each) => [
    "--config",
    `profile.release.${each}`,
  ]);
  const features = ["--no-default-features", "--features", "browser,testing"];
  run(
    "cargo",
    [
      "build",
      "--lib",
      "--release",
      "--locked",
      "--ignore-rust-version",
      "--target",
      WASM,
      ...features,
      ...profile,
    ],
    there,
  );

  // The makers' Rollup configuration does the rest. Its own build is skipped, since that would refuse an older Rust.
  const shim = join(root, "cargo-shim");
  writeFileSync(shim, '#!/bin/sh\n[ "$1" = rustc ] || exec cargo "$@"\n', { mode: 0o755 });
  run("npm", ["install", ...QUIET], there);
  rmSync(join(source, "dist"), { recursive: true, force: true });
  const tools = { CARGO_BIN: shim, WASM_BINDGEN_BIN: bindgen, MIDEN_FAST_BUILD: "true" };
  run("npx", ["rollup", "-c", "rollup.config.js"], { ...there, env: { ...there.env, ...tools } });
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
