/** Builds SDK 0.17 from its makers' crate, which holds the whole package's source. It is not put through wasm-opt. */
import { appendFileSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildFolder, SDK_VERSIONS } from "./choice.js";
import { run, rustEnv, unpack, WASM } from "./rust.js";

export const QUIET = ["--ignore-scripts", "--no-audit", "--no-fund"];

function installBindgen(root, env) {
  const bindgen = join(root, "tools/bin/wasm-bindgen");
  const quick = {
    ...env,
    CARGO_TARGET_DIR: join(root, "target-bindgen"),
    CARGO_PROFILE_RELEASE_OPT_LEVEL: "1",
  };
  const crate = ["wasm-bindgen-cli@0.2.108", "--bin", "wasm-bindgen"];
  if (!existsSync(bindgen))
    run("cargo", ["install", "--locked", "--root", join(root, "tools"), ...crate], { env: quick });
  return bindgen;
}

/** With the compiler's flags that the makers list in their Rollup configuration. */
function threadArguments(source) {
  const [, list] = /mtTargetRustflags = (\[[^]*?\n\]);/.exec(
    readFileSync(join(source, "rollup.config.js"), "utf8"),
  );
  const flags = list.replace(/^\s*\/\/.*\n/gm, "");
  return [
    "--features",
    "mt-threads",
    "-Zbuild-std=std,panic_abort",
    "--config",
    `target.${WASM}.rustflags=${flags}`,
  ];
}

/** Rollup splits the threaded glue in two here, and the makers' plugin then leaves out two exports that their loader needs. */
function exportLoader(entry) {
  const chunk = join(
    entry,
    readdirSync(entry).find((name) => /^Cargo-.*\.js$/.test(name)),
  );
  if (!readFileSync(chunk, "utf8").includes("__wasm_url"))
    appendFileSync(chunk, "\nexport { __wbg_init, module$1 as __wasm_url };\n");
}

/** Builds `dist/st`, which has one thread, or `dist/mt`. Gives the options for commands in the package's folder. */
export function buildEntry(variant) {
  const [root, env] = [buildFolder(), rustEnv()];
  const [source, bindgen] = [join(root, "sdk"), installBindgen(root, env)];
  unpack("miden-client-web", SDK_VERSIONS[0.17], source, env);
  const threaded = variant === "mt";
  const there = {
    cwd: source,
    env: { ...env, CARGO_TARGET_DIR: join(root, "target-st"), ...(threaded && { RUSTC_BOOTSTRAP: "1" }) },
  };
  const profile = ["lto=true", "codegen-units=1", 'panic="abort"'].flatMap((each) => [
    "--config",
    `profile.release.${each}`,
  ]);
  const build = ["build", "--lib", "--release", "--locked", "--ignore-rust-version", "--target", WASM];
  const features = ["--no-default-features", "--features", "browser,testing"];
  run("cargo", [...build, ...features, ...profile, ...(threaded ? threadArguments(source) : [])], there);

  // The makers' Rollup configuration does the rest. Its own build is skipped, since that would refuse an older Rust.
  const shim = join(root, "cargo-shim");
  writeFileSync(shim, '#!/bin/sh\n[ "$1" = rustc ] || exec cargo "$@"\n', { mode: 0o755 });
  run("npm", ["install", ...QUIET], there);
  rmSync(join(source, threaded ? "dist/mt" : "dist"), { recursive: true, force: true });
  const tools = {
    CARGO_BIN: shim,
    WASM_BINDGEN_BIN: bindgen,
    MIDEN_FAST_BUILD: "true",
    MIDEN_BUILD_VARIANT: variant,
  };
  run("npx", ["rollup", "-c", "rollup.config.js"], { ...there, env: { ...there.env, ...tools } });
  if (threaded) exportLoader(join(source, "dist/mt"));
  return there;
}
