/** One payment's proof, by each prover. */
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { buildNativeProver } from "../../scripts/prover.js";
import { buildEntry } from "../../scripts/sdk-source.js";
import { median, newProfile, printTable } from "../harness.js";
import { openProvers, threadedEntry } from "./harness.js";

const RATIOS = [
  ["One thread each", "SDK", "Fast, 1 thread", 3],
  ["Two threads each", "SDK mt, 2 threads", "Fast, 2 threads", 3],
  ["Two threads against the SDK's default", "SDK", "Fast, 2 threads", 5.5],
  ["Against native, one thread each", "Fast, 1 thread", "Native, 1 thread"],
  ["Against native, two threads each", "Fast, 2 threads", "Native, 2 threads"],
];

export const verdict = (ratio, target) => `${ratio.toFixed(1)}${ratio < target ? " (missed)" : ""}`;

export async function proofs(runs) {
  if (!threadedEntry()) buildEntry("mt");
  const [program, folder] = [buildNativeProver(), newProfile()];
  const paths = ["inputs", "proof"].map((name) => join(folder, name));
  const native = (threads) => ({
    ms: Number(execFileSync(program, paths, { env: { RAYON_NUM_THREADS: threads } })),
  });
  const page = await openProvers();
  const provers = {
    SDK: () => page.proveWithSdk("st"),
    "SDK mt, 2 threads": () => page.proveWithSdk("mt"),
    "Fast, 1 thread": () => page.proveFast(1),
    "Fast, 2 threads": () => page.proveFast(2),
    "Native, 1 thread": () => native(1),
    "Native, 2 threads": () => native(2),
  };
  const names = Object.keys(provers);

  /** Each round is a new payment, since a proof of work takes a time of its own for each. */
  async function measure(scheme, rounds) {
    const samples = Object.fromEntries(names.map((name) => [name, []]));
    for (let round = 0; round < rounds; round++) {
      writeFileSync(paths[0], await page.execute({ scheme }));
      for (const name of names) samples[name].push(await provers[name]());
    }
    const summary = (all) => ({
      ms: median(all.map(({ ms }) => ms)),
      bytes: Math.max(...all.map(({ bytes }) => bytes)),
    });
    return Object.fromEntries(names.map((name) => [name, summary(samples[name])]));
  }

  try {
    const columns = [await measure("ecdsa", 1), await measure("ecdsa", runs), await measure("falcon", runs)];
    const header = ["ECDSA, first in the page", "ECDSA", "Falcon"];
    const cell = ({ ms, bytes }) =>
      `${(ms / 1000).toFixed(2)} s${bytes ? `, ${Math.round(bytes / 2 ** 20)} MiB` : ""}`;
    printTable(
      ["Prover", ...header],
      names.map((name) => [name, ...columns.map((column) => cell(column[name]))]),
    );
    printTable(
      ["Ratio of times", "Target", ...header],
      RATIOS.map(([title, slower, faster, target]) => [
        title,
        target ?? "",
        ...columns.map((column) => verdict(column[slower].ms / column[faster].ms, target)),
      ]),
    );
    console.log(
      `The download is ${(gzipSync(readFileSync("prover/dist/prover.wasm")).length / 1e6).toFixed(2)} MB gzipped.`,
    );
  } finally {
    await page.close();
  }
}
