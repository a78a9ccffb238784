/** Builds the programs of a 0.17 network from their crates, in one workspace so that they share their dependencies. */
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildFolder, CACHE } from "../choice.js";
import { conda, has, run, rustEnv, unpack } from "../rust.js";

const VERSION = "0.17.6";
const CRATES = [
  "miden-node",
  "miden-validator",
  "miden-note-transport",
  "miden-remote-prover",
  "miden-ntx-builder",
];
const GENESIS_TOOL = "public-genesis";
export const PROGRAMS = [...CRATES, GENESIS_TOOL];
export const programPath = (name) => join(CACHE, "bin-0.17", name);

/** Only the crates that prove and verify are fully optimised. */
const HOT =
  /^(p3-|blake3|k256|(golden-)?halo2curves|miden-(crypto|processor|prover|verifier|air|core|field|lifted-\w+|stateful-hasher|precompiles.*|stark-transcript)$)/;

/** The prover would listen on every interface. Its hash is changed for speed: a verifier reads that from the proof. */
const PROVER_EDITS = [
  ["src/server/mod.rs", '"0.0.0.0:{}"', '"127.0.0.1:{}"'],
  [
    "src/server/prover.rs",
    "Self::Transaction(LocalTransactionProver::default())",
    "Self::Transaction(LocalTransactionProver::new(miden_prover::Prover::new().with_hash_fn(miden_prover::HashFunction::Blake3_256)))",
  ],
  // The node's features of tokio are enough, so the two share one build of it.
  ["Cargo.toml", 'features = ["full"]', 'features = ["rt-multi-thread", "macros"]'],
  [
    "Cargo.toml",
    "[dependencies.miden-tx]",
    '[dependencies]\nmiden-prover = { version = "0.35", default-features = false }\n[dependencies.miden-tx]',
  ],
];

function edit(folder, [file, before, after]) {
  const text = readFileSync(join(folder, file), "utf8");
  if (text.includes(after)) return;
  if (!text.includes(before)) throw new Error(`${file} of the prover is not as expected.`);
  writeFileSync(join(folder, file), text.replace(before, after));
}

/** The workspace's lock file is the union of the programs' own. Cargo works out again what depends on what. */
function writeWorkspace(folder) {
  const entries = CRATES.flatMap((name) =>
    readFileSync(join(folder, name, "Cargo.lock"), "utf8")
      .split("[[package]]\n")
      .slice(1),
  )
    .map((entry) => entry.replace(/dependencies = \[[^\]]*\]\n/, "").trim())
    .sort((a, b) => a.length - b.length);
  const packages = new Map(entries.map((entry) => [entry.split("\n", 2).join(), entry]));
  const names = [...packages.keys()].map((key) => key.split('"')[1]);
  const hot = names.filter((name) => HOT.test(name) && names.indexOf(name) === names.lastIndexOf(name));
  writeFileSync(
    join(folder, "Cargo.lock"),
    ["version = 4", ...[...packages.values()].map((entry) => `[[package]]\n${entry}`)].join("\n\n"),
  );
  const manifest = [
    `[workspace]\nresolver = "3"\nmembers = ${JSON.stringify(PROGRAMS)}`,
    "[profile.release]\nopt-level = 1",
    ...hot.map((name) => `[profile.release.package.${name}]\nopt-level = 3`),
  ];
  writeFileSync(join(folder, "Cargo.toml"), manifest.join("\n\n"));
}

export function build() {
  console.log(
    `Building the Miden ${VERSION} node into ${CACHE}. This takes 45 minutes or more, once. It needs clang and SQLite's headers.`,
  );
  const [root, env] = [buildFolder(), rustEnv()];
  const folder = join(root, "node");
  for (const name of CRATES) unpack(name, VERSION, join(folder, name), env);
  cpSync(join(import.meta.dirname, GENESIS_TOOL), join(folder, GENESIS_TOOL), { recursive: true });
  for (const each of PROVER_EDITS) edit(join(folder, "miden-remote-prover"), each);
  writeWorkspace(folder);
  // A ready RocksDB saves half an hour. The one with jemalloc crashes the node.
  const rocks = has("micromamba") && join(conda("rocks", "rocksdb=10.9.1=*default"), "lib");
  const linking = rocks && {
    CC: "/usr/bin/cc",
    CXX: "/usr/bin/c++",
    ROCKSDB_LIB_DIR: rocks,
    RUSTFLAGS: `-C link-arg=-Wl,-rpath,${rocks} -C link-arg=-Wl,--allow-shlib-undefined`,
  };
  const target = join(root, "target-node");
  run("cargo", ["build", "--release", "--ignore-rust-version", "--bins"], {
    cwd: folder,
    env: { ...env, ...linking, CARGO_TARGET_DIR: target },
  });
  for (const name of PROGRAMS) cpSync(join(target, "release", name), programPath(name));
}
