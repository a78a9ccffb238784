/** `npm run build:prover` builds and packs `miden-hooks-prover`, and prints the tarball's path last. `--lint` checks the project's Rust. */
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, statSync } from "node:fs";
import { join } from "node:path";
import { build } from "tsup";
import { buildFolder, CACHE } from "./choice.js";
import { conda, has, run, rustEnv, WASM } from "./rust.js";

const PACKAGE = join(import.meta.dirname, "../prover");
const CRATE = join(PACKAGE, "crate");
const GENESIS_TOOL = join(import.meta.dirname, "nodes/public-genesis/src/main.rs");
const PROVER_DIST = join(PACKAGE, "dist");
const CARGO_FLAGS = ["--release", "--locked", "--ignore-rust-version"];
const BINARYEN = "121";
/** Inlining would join the hottest functions into one, which a browser then takes long to optimise. */
const OPTIMISATION = ["-O2", "--skip-pass=inlining-optimizing", "--strip-debug", "--strip-producers"];

const targetFolder = () => join(buildFolder(), "target-prover");

/** Threads need a standard library that is built with atomics, and a stable Rust builds one only with this variable. */
const cargoEnv = () => ({ ...rustEnv(), RUSTC_BOOTSTRAP: "1", CARGO_TARGET_DIR: targetFolder() });

function cargo(command, ...more) {
  const env = cargoEnv();
  const flags = [...CARGO_FLAGS, "--target", WASM, "-Zbuild-std=std,panic_abort"];
  run("cargo", [command, ...flags, ...more], { cwd: CRATE, env });
}

/** Builds an unchanged `miden-tx` for this machine's CPU, and gives the program's path. */
export function buildNativeProver() {
  const env = { ...cargoEnv(), RUSTFLAGS: "-Ctarget-cpu=native" };
  // With a target named, the flags leave the build scripts as they are.
  const host = execFileSync("rustc", ["--print", "host-tuple"], { env, encoding: "utf8" }).trim();
  const flags = [...CARGO_FLAGS, "--target", host];
  run("cargo", ["build", "--package", "native-prover", ...flags], { cwd: CRATE, env });
  return join(targetFolder(), host, "release/native-prover");
}

function hashOfSource() {
  const files = readdirSync(CRATE, { recursive: true })
    .filter((name) => !name.startsWith("target"))
    .sort()
    .map((name) => join(CRATE, name))
    .filter((path) => statSync(path).isFile());
  const hash = createHash("sha256").update([BINARYEN, ...OPTIMISATION].join());
  for (const path of files) hash.update(readFileSync(path));
  return hash.digest("hex").slice(0, 16);
}

function compile() {
  const kept = join(CACHE, "prover", `${hashOfSource()}.wasm`);
  if (existsSync(kept)) return kept;
  console.log("Compiling the prover. The first time takes about ten minutes.");
  cargo("build");
  const optimiser = has("micromamba")
    ? join(conda("binaryen", `binaryen=${BINARYEN}`), "bin/wasm-opt")
    : "wasm-opt";
  const compiled = join(targetFolder(), WASM, "release/miden_hooks_prover.wasm");
  mkdirSync(join(CACHE, "prover"), { recursive: true });
  run(optimiser, [...OPTIMISATION, compiled, "-o", `${kept}.part`]);
  renameSync(`${kept}.part`, kept);
  return kept;
}

/** Gives the tarball's path. */
export async function buildProver() {
  const wasm = compile();
  const entry = { index: join(PACKAGE, "src/index.ts"), worker: join(PACKAGE, "src/worker.ts") };
  await build({
    config: false,
    entry,
    outDir: PROVER_DIST,
    tsconfig: join(PACKAGE, "tsconfig.json"),
    format: "esm",
    target: "es2022",
    splitting: false,
    clean: true,
    silent: true,
    dts: { entry: { index: entry.index } },
  });
  cpSync(wasm, join(PROVER_DIST, "prover.wasm"));
  cpSync(join(PACKAGE, "../LICENSE"), join(PACKAGE, "LICENSE"));
  return join(PACKAGE, execFileSync("npm", ["pack", "--silent"], { cwd: PACKAGE, encoding: "utf8" }).trim());
}

if (process.argv[1] === import.meta.filename) {
  if (process.argv.includes("--lint")) {
    run("cargo", ["fmt", "--all", "--check"], { cwd: CRATE, env: rustEnv() });
    run("rustfmt", ["--check", "--edition", "2024", GENESIS_TOOL], { env: rustEnv() });
    cargo("clippy", "--", "--deny", "warnings");
  } else console.log(await buildProver());
}
