/** `send()` from call to result on a node that takes a fee, with the SDK's prover and with the fast one. */
import { readFileSync } from "node:fs";
import { startChain } from "../../scripts/local-node.js";
import { ISOLATED } from "../../test/browser/support/serve.js";
import { median, newProfile, printTable, serveApp, timed, visit } from "../harness.js";
import { verdict } from "./proofs.js";

const TARGET = 4.5;

/** Genesis funds a wallet with the token of the fees. */
async function openPayer(tab, chain) {
  await tab.run((bench) => bench.setProver("fast"));
  await tab.run(
    async (bench, file) => {
      const rich = (await bench.importAccount({ type: "file", file })).id();
      const from = (await bench.createWallet({ authScheme: 1 })).id().toString();
      const assets = (await bench.miden.client.getAccountVault(rich))
        .fungibleAssets()
        .map((asset) => asset.faucetId().toString());
      const send = assets.map((assetId) => ({ to: from, assetId, amount: 100_000n }));
      const { feeAssetId: assetId } = await bench.batch.batch({ accountId: rich, send });
      const notes = await bench.waitForConsumableNotes({
        accountId: from,
        minCount: send.length,
        timeoutMs: 60_000,
      });
      await bench.waitForCommit((await bench.consume.consume({ accountId: from, notes })).txId, {
        timeoutMs: 60_000,
      });
      bench.payment = { from, to: rich.toString(), assetId, amount: 1n, noteType: "private" };
    },
    new Uint8Array(readFileSync(chain.fundedWallet)),
  );
}

export async function sendWithFee(runs) {
  const [site, chain] = [await serveApp("miden-hooks", ISOLATED), await startChain({ fee: 10 })];
  const tab = await visit(site, newProfile(), {
    rpcUrl: chain.rpcUrl,
    noteTransportUrl: chain.noteTransportUrl,
  });
  try {
    await openPayer(tab, chain);
    const times = { local: [], fast: [] };
    for (let run = 0; run < runs; run++)
      for (const [prover, samples] of Object.entries(times)) {
        await tab.run((bench, prover) => bench.setProver(prover), prover);
        await tab.settle();
        samples.push(
          await timed(() =>
            tab.run(async (bench) => void (bench.sent = await bench.send.send(bench.payment))),
          ),
        );
        await tab.run((bench) => bench.waitForCommit(bench.sent.txId, { timeoutMs: 60_000 }));
      }
    const [slow, fast] = Object.values(times).map(median);
    const seconds = (ms) => `${(ms / 1000).toFixed(2)} s`;
    printTable(
      ["With a fee", "SDK", "Fast, 2 threads", "Target", "Ratio"],
      [["send()", seconds(slow), seconds(fast), TARGET, verdict(slow / fast, TARGET)]],
    );
  } finally {
    await tab.close();
    await chain.stop();
    site.close();
  }
}
