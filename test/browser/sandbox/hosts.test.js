/** What a host or the browser does to an open app. */
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, inject, onTestFinished, test } from "vitest";
import { buildInto } from "../support/build";
import { serveFolder } from "../support/serve";
import { failure, setUpWorld } from "../support/world";

const world = setUpWorld();

async function mintIn(tab) {
  const [assetId, accountId] = [await world.newFaucet(tab, "TIN"), await tab.newWallet()];
  return tab.call("mint.mint", { faucetId: assetId, targetAccountId: accountId, amount: 5n });
}

test("with its assets on another origin, the app starts its workers and proves", async () => {
  const folder = mkdtempSync(join(tmpdir(), "miden-cdn-"));
  const cdn = await serveFolder(folder, (response, path) =>
    response.setHeader("access-control-allow-origin", "*").end(readFileSync(path)),
  );
  const site = await serveFolder(folder, (response, path) =>
    path.endsWith(".html") ? response.end(readFileSync(path)) : response.writeHead(404).end(),
  );
  onTestFinished(() => void [cdn.close(), site.close(), rmSync(folder, { recursive: true })]);
  await buildInto(folder, `${cdn.url}/`);
  const tab = await world.emptyProfile({ url: site.url });
  await mintIn(tab);
  await tab.shows("notes.consumableNoteSummaries", [{ assets: [{ amount: 5n }] }]);
});

test("when a deploy has removed the assets, the error says to reload", async () => {
  const tab = await world.emptyProfile({ config: { prover: "local" } });
  await tab.call("miden.sync");
  await tab.page.context().route("**/assets/**", (route) => route.fulfill({ status: 404 }));
  const error = await failure(mintIn(tab));
  expect(error).toMatchObject({ code: "WORKER_FAILED", message: expect.stringContaining("reload the page") });
  expect(error.message).not.toMatch(/policy/);
});

test("site data that is cleared under an open tab is reported, and retry() starts afresh", async () => {
  const tab = await world.emptyProfile({ config: { autoSyncInterval: 0 } });
  await tab.newWallet();
  const devtools = await tab.page.context().newCDPSession(tab.page);
  await devtools.send("Storage.clearDataForOrigin", { origin: inject("appUrl"), storageTypes: "all" });
  await tab.shows("miden", {
    isReady: false,
    error: { code: "STORAGE_FAILED", message: expect.stringContaining("cleared") },
  });
  await tab.call("miden.retry");
  await tab.shows("miden", { isReady: true, error: null });
  await tab.shows("accounts.accounts", []);
  await mintIn(tab);
  await tab.shows("notes.consumableNoteSummaries", [{ assets: [{ amount: 5n }] }]);
});
