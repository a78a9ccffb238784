import { seedSandbox, snapshotSandbox } from "miden-hooks/testing";
import { stringifyJson } from "../../../src/values/json";

/** Proves the shared fixture once: Alice holds 100 GOLD, Bob 50 GEM, and Carol nothing. All three are private. */
export default async function fund(project) {
  const gold = await seedSandbox({
    tokenSymbol: "GOLD",
    decimals: 2,
    maxSupply: 1000n,
    balances: [100n, 0n],
  });
  const gem = await seedSandbox({ tokenSymbol: "GEM", balances: [50n] });
  const [alice, carol] = gold.walletIds;
  project.provide("ids", { gold: gold.faucetId, gem: gem.faucetId, alice, bob: gem.walletIds[0], carol });
  project.provide("funded", stringifyJson(await snapshotSandbox()));
}
