import { PUBLIC, startRelay } from "../test/browser/support/relay.js";
import { newProfile, newWallet, printTable, timed, visit } from "./harness.js";

const BLOCKS = 140;

/** A wallet is paid in 140 blocks while its app is closed, and then syncs under a public node's rate limit. */
export async function away(site, config, bank) {
  const relay = await startRelay(config.rpcUrl, PUBLIC);
  const [profile, limited] = [newProfile(), { ...config, rpcUrl: relay.url }];
  const before = await visit(site, profile, limited);
  const accountId = await newWallet(before, 1);
  await before.close();
  // A proof takes longer than a block, so each payment has a block of its own.
  for (let paid = 0; paid < BLOCKS; paid++) await bank.pay(accountId);
  await bank.run((bench, txId) => bench.waitForCommit(txId), await bank.pay(bank.address));

  relay.calls.length = 0;
  let tab;
  const ms = await timed(async () => {
    tab = await visit(site, profile, limited);
    await tab.run((bench, id) => bench.watch(id), accountId);
    await tab.page.waitForFunction((count) => window.bench.consumable === count, BLOCKS);
  });
  printTable(
    ["Blocks with a payment", "Calls answered", "Calls refused", "Until all are listed"],
    [[BLOCKS, relay.calls.length, relay.refused, `${(ms / 1000).toFixed(0)} s`]],
  );
  await tab.close();
  relay.close();
}
