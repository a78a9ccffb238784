/** The toolchain for the 0.17 crates. They ask for Rust 1.98, and build on 1.96 too. */
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, readdirSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import { buildFolder } from "./choice.js";

const RUST = "1.96.0";
export const WASM = "wasm32-unknown-unknown";

export function run(command, args, options = {}) {
  const { status, error } = spawnSync(command, args, { stdio: ["ignore", "inherit", "inherit"], ...options });
  if (status !== 0) throw new Error(`${command} ${args[0] ?? ""} failed. ${error?.message ?? ""}`);
}

export const has = (command) => spawnSync(command, ["--version"]).status === 0;

/** Installs packages of conda-forge into a folder of their own, once. */
export function conda(name, ...packages) {
  const folder = join(buildFolder(), name);
  const records = join(folder, "conda-meta");
  const installed = existsSync(records) ? readdirSync(records) : null;
  const isInstalled = (spec) => installed?.some((file) => file.startsWith(spec.split("=", 2).join("-")));
  if (!packages.every(isInstalled))
    run("micromamba", [
      installed ? "install" : "create",
      "-y",
      "-q",
      "-p",
      folder,
      "-c",
      "conda-forge",
      ...packages,
    ]);
  return folder;
}

function isRustFit() {
  const ask = (...args) => spawnSync("rustc", args, { encoding: "utf8" }).stdout?.trim() ?? "";
  const minor = (version) => Number(/1\.(\d+)/.exec(version)?.[1]);
  const parts = [
    ask("--print", "target-libdir", "--target", WASM),
    join(ask("--print", "sysroot"), "lib/rustlib/src/rust/library"),
  ];
  return minor(ask("--version")) >= minor(RUST) && parts.every(existsSync);
}

/** The environment for cargo: this machine's Rust where that fits, or else conda-forge's. */
export function rustEnv() {
  const env = { ...process.env, CARGO_RESOLVER_INCOMPATIBLE_RUST_VERSIONS: "allow" };
  if (!existsSync(join(buildFolder(), "rust")) && isRustFit()) return env;
  if (!has("micromamba"))
    throw new Error(
      `This needs Rust ${RUST} or later with rust-src and the target ${WASM}, or micromamba to install it.`,
    );
  const rust = conda("rust", `rust=${RUST}`, `rust-std-${WASM}=${RUST}`, `rust-src=${RUST}`);
  delete env.RUSTUP_TOOLCHAIN;
  // conda-forge's Rust would look for its own C compiler.
  return {
    ...env,
    PATH: join(rust, "bin") + delimiter + env.PATH,
    CARGO_TARGET_X86_64_UNKNOWN_LINUX_GNU_LINKER: "/usr/bin/cc",
  };
}

/** Copies a crate's source into `folder`, unless that exists. */
export function unpack(crate, version, folder, env) {
  if (existsSync(folder)) return;
  run("cargo", ["info", `${crate}@${version}`], { cwd: buildFolder(), env, stdio: "ignore" });
  const sources = join(env.CARGO_HOME ?? join(homedir(), ".cargo"), "registry", "src");
  const source = readdirSync(sources)
    .map((registry) => join(sources, registry, `${crate}-${version}`))
    .find(existsSync);
  cpSync(source, folder, { recursive: true });
}
