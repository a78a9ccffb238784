/** A tab that stops running while it holds the store. */
import { expect, test } from "vitest";
import { eventually, failure, setUpWorld } from "../support/world";

const world = setUpWorld();
const config = { autoSyncInterval: 0 };

async function stuckInSync() {
  const tab = await world.user({ config });
  await tab.call("miden.sync");
  await tab.call("inject", { operation: "sync", hold: true });
  await tab.page.evaluate(() => void (window.syncing = window.call("miden.sync", [])));
  await eventually(async () => expect(await tab.read("workers.faultReached")).toBe(true));
  return [tab, await tab.page.context().newCDPSession(tab.page)];
}

test("a tab that the browser freezes gives the store up, and starts again when it wakes", async () => {
  const [tab, devtools] = await stuckInSync();
  // The driver keeps every page visible, and a visible page cannot be frozen.
  await tab.page.evaluate(() => document.dispatchEvent(new Event("freeze")));
  await devtools.send("Debugger.enable");
  await devtools.send("Debugger.pause");
  const made = await world.bank.newWallet();
  await devtools.send("Debugger.disable");
  await tab.page.evaluate(() => document.dispatchEvent(new Event("resume")));
  expect(await tab.page.evaluate(() => window.syncing)).toMatchObject({ error: { code: "ABORTED" } });
  await tab.shows("accounts.wallets", expect.arrayContaining([made]));
  await tab.call("miden.sync");
});

test("a tab that stops without notice is named by the others, and one that is only slow is waited for", async () => {
  const [tab, devtools] = await stuckInSync();
  await devtools.send("Debugger.enable");
  await devtools.send("Debugger.pause");
  const [creating, syncing] = await Promise.all([
    failure(world.bank.newWallet()),
    failure(world.bank.call("miden.sync")),
  ]);
  expect([creating.code, syncing.code]).toEqual(["TAB_FROZEN", "TAB_FROZEN"]);
  await world.bank.shows("sync.error", { code: "TAB_FROZEN" });

  await devtools.send("Debugger.disable");
  // One more unanswered question would fail this call at once.
  const asked = tab.page.evaluate(
    () =>
      new Promise((resolve) => {
        let count = 0;
        new BroadcastChannel("miden-hooks-locks").onmessage = ({ data }) =>
          data.asks && ++count === 3 && resolve();
      }),
  );
  const waiting = world.bank.newWallet();
  await Promise.race([asked, waiting]);
  await tab.call("workers.disarm");
  await waiting;
});
