import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import { CACHE } from "../choice.js";
import { freePort, serve, setUp } from "./servers.js";

const VERSIONS = {
  "miden-node": "0.13.5",
  "miden-note-transport-node-bin": "0.2.0",
  "miden-remote-prover": "0.13.5",
};
const REQUIRED = ["miden-node", "miden-note-transport-node-bin"];

/** The transport has no `--version`, so what cargo noted on installing it counts too. */
function isPinnedVersion(name, path) {
  const installed = join(path, "..", "..", ".crates.toml");
  return (
    (existsSync(installed) && readFileSync(installed, "utf8").includes(`"${name} ${VERSIONS[name]} `)) ||
    spawnSync(path, ["--version"], { encoding: "utf8" }).stdout?.includes(VERSIONS[name])
  );
}

/** Our cache holds only the pinned version. A program found elsewhere must be known to be that version. */
function findProgram(name) {
  const cached = join(CACHE, "bin", name);
  if (existsSync(cached)) return cached;
  return [...(process.env.PATH ?? "").split(delimiter), join(homedir(), ".cargo", "bin")]
    .map((folder) => join(folder, name))
    .find((path) => existsSync(path) && isPinnedVersion(name, path));
}

function findOrInstall(name) {
  if (findProgram(name)) return findProgram(name);
  console.log(`Building ${name} ${VERSIONS[name]} into ${CACHE}. This takes ten minutes or more, once.`);
  const { status } = spawnSync(
    "cargo",
    ["install", "--locked", "--root", CACHE, `${name}@${VERSIONS[name]}`],
    { stdio: "inherit" },
  );
  if (status !== 0)
    throw new Error(`${name} did not build. It needs Rust's cargo, clang and SQLite's headers.`);
  return findProgram(name);
}

/** On a chain with fees only an account that genesis has funded can transact. This one holds MIDEN, which pays them, GOLD and GEM. */
const genesisWith = (fee) => `timestamp = ${Math.floor(Date.now() / 1000)}
version = 1
[native_faucet]
decimals = 0
max_supply = 100000000
symbol = "MIDEN"
[fee_parameters]
verification_base_fee = ${fee}
[[fungible_faucet]]
decimals = 0
max_supply = 100000000
storage_mode = "public"
symbol = "GOLD"
[[fungible_faucet]]
decimals = 0
max_supply = 100000000
storage_mode = "public"
symbol = "GEM"
[[wallet]]
assets = [${["MIDEN", "GOLD", "GEM"].map((symbol) => `{ amount = 999000, symbol = "${symbol}" }`).join(", ")}]
storage_mode = "private"
`;

export const isInstalled = () => REQUIRED.every(findProgram);
export const hasProver = () => !!findProgram("miden-remote-prover");

export async function bootstrap({ folder, rpcPort, transportPort, slow, fee }) {
  const [node, transport] = REQUIRED.map(findOrInstall);
  for (const name of ["data", "accounts"]) mkdirSync(join(folder, name));
  const data = ["--data-directory", "data"];
  if (fee) writeFileSync(join(folder, "genesis.toml"), genesisWith(fee));
  const genesis = [
    "--accounts-directory",
    "accounts",
    ...(fee ? ["--genesis-config-file", "genesis.toml"] : []),
  ];
  setUp(node, ["bundled", "bootstrap", ...data, ...genesis], folder);
  const pace = slow ? [] : ["--block.interval", "500ms", "--batch.interval", "200ms"];
  return {
    stops: [],
    fundedWallet: fee ? join(folder, "accounts", "wallet_0.mac") : undefined,
    startNode: () =>
      serve(
        node,
        ["bundled", "start", ...data, "--rpc.url", `http://127.0.0.1:${rpcPort}`, ...pace],
        rpcPort,
        folder,
      ),
    startTransport: () =>
      serve(transport, ["--port", `${transportPort}`, "--database-url", "notes.db"], transportPort, folder),
    async startProver() {
      const port = await freePort();
      const args = ["start-worker", "--localhost", "--port", `${port}`, "--proof-type", "transaction"];
      return { port, stop: await serve(findOrInstall("miden-remote-prover"), args, port, folder) };
    },
  };
}
