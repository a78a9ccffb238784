/** `npm run node`: a fresh Miden chain and note transport on loopback. The tests and benchmarks import it too. */
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { homedir, tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";

const VERSIONS = {
  "miden-node": "0.13.5",
  "miden-note-transport-node-bin": "0.2.0",
  "miden-remote-prover": "0.13.5",
};
const REQUIRED = ["miden-node", "miden-note-transport-node-bin"];
const CACHE =
  process.env.MIDEN_HOOKS_CACHE ??
  join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "miden-hooks");
// Without this the programs try to export traces.
const ENV = { ...process.env, OTEL_TRACES_SAMPLER: "always_off" };

/** The transport has no `--version`, so what cargo noted on installing it counts too. */
function isPinnedVersion(name, path) {
  const installed = join(path, "..", "..", ".crates.toml");
  return (
    (existsSync(installed) && readFileSync(installed, "utf8").includes(`"${name} ${VERSIONS[name]} `)) ||
    spawnSync(path, ["--version"], { encoding: "utf8" }).stdout?.includes(VERSIONS[name])
  );
}

/** Our cache holds only the pinned version. A program found elsewhere must be known to be that version. */
export function findProgram(name) {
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

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

function isListening(port) {
  const socket = connect(port, "127.0.0.1");
  return once(socket, "connect")
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}

/** Starts a server, and resolves to a function that stops it. */
async function serve(name, args, port, folder) {
  if (await isListening(port)) throw new Error(`Port ${port} is in use, so ${name} cannot start.`);
  const logPath = join(folder, `${name}.log`);
  const log = openSync(logPath, "a");
  const child = spawn(findOrInstall(name), args, { cwd: folder, env: ENV, stdio: ["ignore", log, log] });
  const exited = once(child, "exit");
  const kill = () => child.kill("SIGKILL");
  process.once("exit", kill);
  for (let attempt = 0; !(await isListening(port)); attempt++) {
    if (child.exitCode !== null || attempt > 600)
      throw new Error(`${name} did not start:\n${readFileSync(logPath, "utf8")}`);
    await sleep(50);
  }
  return async () => {
    process.off("exit", kill);
    kill();
    await exited;
  };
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

/** With `slow`, blocks take the node's default three seconds instead of half a second. `fee` is the base fee. */
export async function startChain({ rpcPort, transportPort, slow = false, fee = 0 } = {}) {
  const [node] = REQUIRED.map(findOrInstall);
  const folder = mkdtempSync(join(tmpdir(), "miden-chain-"));
  for (const name of ["data", "accounts"]) mkdirSync(join(folder, name));
  const data = ["--data-directory", "data"];
  if (fee) writeFileSync(join(folder, "genesis.toml"), genesisWith(fee));
  const genesis = [
    "--accounts-directory",
    "accounts",
    ...(fee ? ["--genesis-config-file", "genesis.toml"] : []),
  ];
  const bootstrap = spawnSync(node, ["bundled", "bootstrap", ...data, ...genesis], {
    cwd: folder,
    env: ENV,
    encoding: "utf8",
  });
  if (bootstrap.status !== 0) throw new Error(`The chain did not bootstrap:\n${bootstrap.stderr}`);

  rpcPort ??= await freePort();
  const rpcUrl = `http://127.0.0.1:${rpcPort}`;
  const pace = slow ? [] : ["--block.interval", "500ms", "--batch.interval", "200ms"];
  const startNode = () =>
    serve("miden-node", ["bundled", "start", ...data, "--rpc.url", rpcUrl, ...pace], rpcPort, folder);
  let stopNode = await startNode();
  transportPort ??= await freePort();
  const stops = [
    () => stopNode(),
    await serve(
      "miden-note-transport-node-bin",
      ["--port", `${transportPort}`, "--database-url", "notes.db"],
      transportPort,
      folder,
    ),
  ];
  return {
    rpcUrl,
    noteTransportUrl: `http://127.0.0.1:${transportPort}`,
    fundedWallet: fee ? join(folder, "accounts", "wallet_0.mac") : undefined,
    stopNode: () => stopNode(),
    async startNode() {
      stopNode = await startNode();
    },
    async startProver() {
      const port = await freePort();
      const args = ["start-worker", "--localhost", "--port", `${port}`, "--proof-type", "transaction"];
      stops.push(await serve("miden-remote-prover", args, port, folder));
      return `http://127.0.0.1:${port}`;
    },
    async stop() {
      await Promise.all(stops.map((stop) => stop()));
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

if (process.argv[1] === import.meta.filename) {
  const flag = { type: "boolean" };
  const { values } = parseArgs({
    options: { slow: flag, prover: flag, installed: flag, fee: { type: "string", default: "0" } },
  });
  if (values.installed) process.exit(REQUIRED.every(findProgram) ? 0 : 1);
  const chain = await startChain({
    rpcPort: 57291,
    transportPort: 57292,
    slow: values.slow,
    fee: Number(values.fee),
  });
  console.log(`rpcUrl            ${chain.rpcUrl}\nnoteTransportUrl  ${chain.noteTransportUrl}`);
  if (chain.fundedWallet) console.log(`funded wallet     ${chain.fundedWallet}`);
  if (values.prover) console.log(`prover            ${await chain.startProver()}`);
  console.log("Ctrl-C stops the chain and deletes it.");
  for (const signal of ["SIGINT", "SIGTERM"])
    process.once(signal, () => chain.stop().then(() => process.exit()));
}
