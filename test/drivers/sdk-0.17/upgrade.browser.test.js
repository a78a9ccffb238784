/** One origin, whose app goes from SDK 0.13 to 0.17. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { buildInto } from "../../browser/support/build";
import { serveFolder } from "../../browser/support/serve";
import { failure, setUpWorld } from "../../browser/support/world";

const world = setUpWorld();
const STORE = "mock_client_db";

test("an upgrade keeps the old store whole and tells the app, and the old SDK leaves the new store alone", async () => {
  const folder = mkdtempSync(join(tmpdir(), "miden-upgrade-"));
  const site = await serveFolder(folder);
  onTestFinished(() => (site.close(), rmSync(folder, { recursive: true })));
  const on = (line) => ({ url: `${site.url}/${line}/index.html`, assetId: undefined, accountId: undefined });
  for (const line of ["0.13", "0.17"]) await buildInto(join(folder, line), `/${line}/`, line);

  const tab = await world.emptyProfile(on("0.13"));
  const [assetId, accountId] = [await world.newFaucet(tab, "GOLD"), await tab.newWallet()];
  await tab.commit("mint.mint", { faucetId: assetId, targetAccountId: accountId, amount: 100n });
  await tab.collect(accountId);

  await tab.load(on("0.17"));
  await tab.shows("miden.savedStore", { reason: "upgrade", sdkVersion: "0.13.3" });
  await tab.shows("accounts.accounts", []);
  const backup = await tab.call("files.exportStore", { savedStoreId: await tab.read("miden.savedStore.id") });
  expect(await failure(tab.call("files.importStore", backup, STORE))).toMatchObject({
    code: "VERSION_MISMATCH",
  });
  const wallet = await tab.newWallet();

  await tab.load(on("0.13"), { ready: false });
  await tab.shows("miden.error", {
    code: "VERSION_MISMATCH",
    message: expect.stringMatching(/0\.17\.8.*0\.13\.3/),
  });
  await tab.load(on("0.17"));
  await tab.shows("accounts.accounts", [wallet]);

  const other = await world.emptyProfile(on("0.13"));
  await other.call("files.importStore", backup, STORE);
  await other.render({ accountId, assetId });
  await other.commit("send.send", {
    from: accountId,
    to: await other.call("createWallet.createWallet", { authScheme: "ecdsa" }),
    assetId,
    amount: 1n,
  });
  await other.shows("balance.amount", 99n);
});
