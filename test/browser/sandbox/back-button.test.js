/** Real links and the real Back button. */
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { openWithHistory } from "../support/history";
import { failure } from "../support/world";

describe.for(["WebKit", "Chromium"])("%s", (browser) => {
  let tab, payment;
  const config = { rpcUrl: "sandbox", autoSyncInterval: 0 };

  beforeAll(async () => {
    tab = await openWithHistory(browser, { config });
    const faucet = { tokenSymbol: "GOLD", decimals: 0, maxSupply: 1000n, authScheme: "ecdsa" };
    const assetId = await tab.call("createFaucet.createFaucet", faucet);
    const [to, from] = [await tab.newWallet(), await tab.newWallet()];
    await tab.render({ assetId });
    await tab.call("mint.mint", { faucetId: assetId, targetAccountId: from, amount: 100n });
    await tab.collect(from);
    payment = { from, to, assetId, amount: 30n };
  });
  afterAll(() => tab?.close());

  /** WebKit keeps the page. Chromium drops it once another tab needs its store, and loads it again. */
  async function back() {
    const wasKept = await tab.back();
    if (browser === "WebKit") expect(wasKept).toBe(true);
    return wasKept;
  }

  test("a page that is left in a sync holds up no other, and works again after Back", async () => {
    await tab.call("tools.keepSyncing");
    await tab.follow();
    const made = await tab.call("createWallet.createWallet", { authScheme: "ecdsa" });
    await tab.call("miden.sync");
    if (await back()) await tab.call("tools.stopSyncing");
    await tab.shows("accounts.wallets", expect.arrayContaining([made]));
    await tab.call("miden.sync");
    await tab.shows("miden", { isReady: true, error: null });
  });

  test("a keyed call that is left in its builder does not pay again after Back", async () => {
    await tab.call("tools.startPayingSlowly", payment, "order/1");
    await tab.follow();
    await tab.shows("interrupted.calls", [{ idempotencyKey: "order/1" }]);
    await tab.call("tools.startPayingSlowly", payment, "order/1");
    const paid = await tab.call("tools.finishPaying");
    if (await back())
      expect(await failure(tab.call("tools.finishPaying"))).toMatchObject({ code: "ABORTED" });
    await tab.shows("balance.amount", 70n);
    await tab.call("tools.startPayingSlowly", payment, "order/1");
    expect(await tab.call("tools.finishPaying")).toMatchObject({ transactionId: paid.transactionId });
    await tab.call("miden.sync");
    await tab.shows("balance.amount", 70n);
  });

  test("reads that are under way when a page is left block no write", async () => {
    const create = () => tab.call("createWallet.createWallet", { authScheme: "ecdsa" });
    await tab.follow();
    // A new account sets every list reading again.
    await create();
    await back();
    await tab.shows("accounts.wallets", expect.arrayContaining([await create()]));
  });

  test("a vault that was locked on the next page is locked after Back", async () => {
    await tab.call("vault.protect", { password: "a long password" });
    await tab.shows("vault.status", "unlocked");
    await tab.follow();
    await tab.call("vault.lock");
    await back();
    expect(await tab.read("vault.status")).not.toBe("unlocked");
    expect(await failure(tab.call("send.send", payment))).toMatchObject({ code: "VAULT_LOCKED" });
    await tab.shows("vault.status", "locked");
  });
});
