/** `npm run node`: a fresh Miden chain and note transport on loopback. The tests and benchmarks import it too. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { LINE } from "./choice.js";
import * as old from "./nodes/0.13.js";
import * as current from "./nodes/0.17.js";
import { freePort } from "./nodes/servers.js";

export { freePort };

const NODES = { 0.13: old, 0.17: current };
export const isInstalled = (line = LINE) => NODES[line].isInstalled();
export const hasProver = NODES[LINE].hasProver;

/** With `slow`, blocks take the node's default three seconds instead of half a second on 0.13, and one on 0.17. `fee` is the base fee. `docs/contributing/development.md` describes the public profile. */
export async function startChain({
  rpcPort,
  transportPort,
  proverPort,
  isPublic = false,
  slow = isPublic,
  fee = isPublic ? 10 : 0,
  line = LINE,
} = {}) {
  if (isPublic && (line !== "0.17" || !fee))
    throw new Error("The public profile needs --sdk 0.17 and a fee.");
  const folder = mkdtempSync(join(tmpdir(), "miden-chain-"));
  rpcPort ??= await freePort();
  transportPort ??= await freePort();
  const chain = await NODES[line].bootstrap({ folder, rpcPort, transportPort, slow, fee, isPublic });
  let stopNode = await chain.startNode();
  const stops = [...chain.stops, () => stopNode(), await chain.startTransport()];
  async function startProver() {
    const { port, stop } = await chain.startProver(proverPort);
    stops.push(stop);
    return `http://127.0.0.1:${port}`;
  }
  const proverUrl = isPublic ? await startProver() : undefined;
  if (isPublic) stops.push(await chain.startBuilder(proverUrl));
  return {
    rpcUrl: `http://127.0.0.1:${rpcPort}`,
    noteTransportUrl: `http://127.0.0.1:${transportPort}`,
    fundedWallet: chain.fundedWallet,
    proverUrl,
    bridgeAccount: chain.bridgeAccount,
    /** Gives this many new invitation codes. */
    invite: chain.invite,
    stopNode: () => stopNode(),
    async startNode() {
      stopNode = await chain.startNode();
    },
    startProver,
    async stop() {
      await Promise.all(stops.map((stop) => stop()));
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

if (process.argv[1] === import.meta.filename) {
  const flag = { type: "boolean" };
  const { values } = parseArgs({
    options: { slow: flag, prover: flag, public: flag, installed: flag, fee: { type: "string" } },
  });
  if (values.installed) process.exit(isInstalled() ? 0 : 1);
  const chain = await startChain({
    rpcPort: 57291,
    transportPort: 57292,
    proverPort: 57293,
    slow: values.slow,
    isPublic: values.public,
    fee: values.fee && Number(values.fee),
  });
  console.log(`rpcUrl            ${chain.rpcUrl}\nnoteTransportUrl  ${chain.noteTransportUrl}`);
  if (chain.fundedWallet) console.log(`funded wallet     ${chain.fundedWallet}`);
  if (values.public)
    console.log(
      `bridge            ${chain.bridgeAccount}\ninvitations       ${chain.invite(10).join("\n                  ")}`,
    );
  if (values.prover || values.public)
    console.log(`prover            ${chain.proverUrl ?? (await chain.startProver())}`);
  console.log("Ctrl-C stops the chain and deletes it.");
  for (const signal of ["SIGINT", "SIGTERM"])
    process.once(signal, () => chain.stop().then(() => process.exit()));
}
