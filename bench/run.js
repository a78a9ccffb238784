/** `npm run bench [-- --runs 3] [part …]`. `docs/reference/performance.md` gives the method. */
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { LINE } from "../scripts/choice.js";
import { startChain } from "../scripts/local-node.js";
import { buildProver } from "../scripts/prover.js";
import { age } from "./age.js";
import { away } from "./away.js";
import { compare } from "./compare.js";
import { openBank, serveApp } from "./harness.js";
import { junk } from "./junk.js";
import { proofs } from "./prover/proofs.js";
import { sendWithFee } from "./prover/send.js";
import { recovery } from "./recovery.js";
import { memory, scale } from "./scale.js";

const { values, positionals } = parseArgs({
  options: { runs: { type: "string", default: "3" } },
  allowPositionals: true,
});
const ON_BOTH = ["load", "balance", "session", "send", "batch", "idle", "away", "recovery"];
/** The first compares Next.js builds with `@miden-sdk/react`, which is pinned to 0.13. The others forge 0.13's rows. */
const ON_OLD = ["next", "scale", "age", "memory", "junk"];
const PROVER = ["proofs", "fee"];
const known = LINE === "0.13" ? [...ON_BOTH, ...ON_OLD] : [...ON_BOTH, ...PROVER];
const parts = positionals.length > 0 ? positionals : known;
const unknown = parts.find((part) => !known.includes(part));
if (unknown) throw new Error(`On SDK ${LINE} the parts are ${known.join(", ")}, and not ${unknown}.`);

async function withBank() {
  const sites = [
    ...(LINE === "0.13" ? [await serveApp("@miden-sdk/react")] : []),
    await serveApp("miden-hooks"),
  ];
  const ours = sites.at(-1);
  const chain = await startChain();
  const config = { rpcUrl: chain.rpcUrl, autoSyncInterval: 0 };
  let bank;
  try {
    const withTransport = { ...config, noteTransportUrl: chain.noteTransportUrl };
    bank = await openBank(ours, withTransport);
    console.log(
      `${cpus().length} cores of ${cpus()[0].model}, Chromium ${await bank.run(() => /Chrome\/(\d+)/.exec(navigator.userAgent)[1])}`,
    );
    await compare(sites, config, bank, { runs: Number(values.runs), parts });
    if (parts.includes("scale")) await scale(ours, config, bank);
    if (parts.includes("age")) await age(ours, config, bank, Number(values.runs));
    if (parts.includes("memory")) await memory(ours, config, bank);
    if (parts.includes("junk")) await junk(ours, withTransport, bank, Number(values.runs));
    if (parts.includes("away")) await away(ours, config, bank);
    if (parts.includes("recovery")) await recovery(ours, withTransport, bank, Number(values.runs));
  } finally {
    await bank?.close();
    await chain.stop();
    for (const site of sites) site.close();
  }
}

if (LINE === "0.17" && parts.includes("recovery")) await buildProver();
if (parts.some((part) => !PROVER.includes(part))) await withBank();
if (parts.some((part) => PROVER.includes(part))) await buildProver();
if (parts.includes("proofs")) await proofs(Number(values.runs));
if (parts.includes("fee")) await sendWithFee(Number(values.runs));
