/** `npm run bench [-- --runs 3] [part …]`. `docs/performance.md` gives the method. */
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { startChain } from "../scripts/local-node.js";
import { age } from "./age.js";
import { away } from "./away.js";
import { compare } from "./compare.js";
import { openBank, serveApp } from "./harness.js";
import { junk } from "./junk.js";
import { memory, scale } from "./scale.js";

const { values, positionals } = parseArgs({
  options: { runs: { type: "string", default: "3" } },
  allowPositionals: true,
});
const parts =
  positionals.length > 0
    ? positionals
    : [
        "load",
        "balance",
        "next",
        "session",
        "send",
        "batch",
        "idle",
        "scale",
        "age",
        "memory",
        "junk",
        "away",
      ];

const sites = [await serveApp("@miden-sdk/react"), await serveApp("miden-hooks")];
const chain = await startChain();
const config = { rpcUrl: chain.rpcUrl, autoSyncInterval: 0 };
let bank;
try {
  const withTransport = { ...config, noteTransportUrl: chain.noteTransportUrl };
  bank = await openBank(sites[1], withTransport);
  console.log(
    `${cpus().length} cores of ${cpus()[0].model}, Chromium ${await bank.run(() => /Chrome\/(\d+)/.exec(navigator.userAgent)[1])}`,
  );
  await compare(sites, config, bank, { runs: Number(values.runs), parts });
  if (parts.includes("scale")) await scale(sites[1], config, bank);
  if (parts.includes("age")) await age(sites[1], config, bank, Number(values.runs));
  if (parts.includes("memory")) await memory(sites[1], config, bank);
  if (parts.includes("junk")) await junk(sites[1], withTransport, bank, Number(values.runs));
  if (parts.includes("away")) await away(sites[1], config, bank);
} finally {
  await bank?.close();
  await chain.stop();
  for (const site of sites) site.close();
}
