/** The coin flip between two sessions, each in a profile of its own. */
import { beforeAll, describe, expect, test } from "vitest";
import { eventually, failure, setUpWorld } from "../support/world";

const world = setUpWorld();
const slow = { timeout: 900_000 };
/** Enough for the refusals and a proof, on a busy machine. */
const [LONG, SHORT] = [2000, 90];

describe("a flipper and a caller (shared)", () => {
  let flipper, caller;
  const reasonOf = async (promise) => (await failure(promise)).reason;
  const as = (tab, options) => ({ accountId: tab.session, ...options });
  const bothShow = (notes) => Promise.all([flipper, caller].map((tab) => tab.shows("flips.notes", notes)));
  async function offer(blocks) {
    for (const tab of [flipper, caller]) await tab.call("session.initialize");
    await flipper.commit("flipping.offer", {
      flipper: flipper.session,
      caller: caller.session,
      token: world.assetId,
      blocks,
    });
    await bothShow([{ amount: 10n, inputs: { call: 0n } }]);
    return flipper.call("flipping.coin");
  }
  async function call(side) {
    await caller.commit("flipping.call", as(caller, { side }));
    await bothShow([{ amount: 20n, inputs: { call: side } }]);
  }
  async function until(tab, deadline) {
    const height = Number(await tab.read(`flips.latest.inputs.${deadline}`));
    await eventually(
      async () => expect(await tab.read("sync.syncHeight")).toBeGreaterThanOrEqual(height),
      400_000,
    );
  }
  async function cashOut(flippers, callers) {
    for (const [tab, amount] of [
      [flipper, flippers],
      [caller, callers],
    ]) {
      expect(await tab.call("session.sweep")).toMatchObject({ outstanding: [] });
      await tab.shows("balance.amount", amount);
    }
    await bothShow([]);
  }

  beforeAll(async () => {
    [flipper, caller] = [await world.fundedUser(50n), await world.fundedUser(50n)];
    for (const tab of [flipper, caller]) {
      await tab.render({ isFlipping: true, funding: 10n });
      await tab.call("session.initialize");
      await tab.shows("session.isReady", true);
      tab.session = await tab.read("session.sessionAccountId");
    }
  }, slow.timeout);

  test(
    "the caller wins, and a wrong secret, an outsider and an early time-out are refused with their reason",
    slow,
    async () => {
      const coin = await offer(LONG);
      expect(await reasonOf(flipper.call("flipping.timeOut", as(flipper)))).toBe(
        "the other player still has time",
      );
      await call(coin);
      for (const tab of [flipper, caller]) {
        await tab.load();
        await tab.shows("session", { isFunded: true, isReady: false, balance: 0n });
        await tab.shows("flips.notes", [{ amount: 20n }]);
        expect(await tab.call("session.sweep")).toMatchObject({
          outstanding: [{ assets: [{ amount: 20n }] }],
        });
      }
      expect(await reasonOf(flipper.call("flipping.reveal", as(flipper, { secret: [1n, 2n, 3n, 4n] })))).toBe(
        "the secret is wrong",
      );
      expect(await reasonOf(flipper.call("flipping.reveal", { accountId: flipper.id }))).toBe(
        "this game has two other players",
      );
      expect(await reasonOf(caller.call("flipping.timeOut", as(caller)))).toBe(
        "the other player still has time",
      );
      await flipper.commit("flipping.reveal", as(flipper));
      await cashOut(40n, 60n);
    },
  );

  test("the flipper wins, while the caller's page is closed", slow, async () => {
    const coin = await offer(LONG);
    await caller.render({ config: { ...caller.setup.config, autoSyncInterval: 0 } });
    await caller.call("flipping.call", as(caller, { side: 3n - coin }));
    await caller.page.goto("about:blank");
    await flipper.shows("flips.notes", [{ amount: 20n }]);
    await flipper.commit("flipping.reveal", as(flipper));
    await caller.load({ config: { autoSyncInterval: 500 } });
    await caller.shows("flipped.notes.3", { amount: 20n, inputs: { call: 3n - coin }, consumedBy: null });
    await cashOut(50n, 50n);
  });

  test("the caller walks away, and the flipper's sweep takes the stake back", slow, async () => {
    await offer(20);
    await until(flipper, "callBy");
    expect(await reasonOf(caller.call("flipping.call", as(caller, { side: 1n })))).toBe(
      "it is too late to call",
    );
    await cashOut(50n, 50n);
  });

  test("the flipper walks away, and the caller's sweep takes the pot", slow, async () => {
    await offer(SHORT);
    await call(1n);
    await until(caller, "revealBy");
    await caller.call("session.sweep");
    await bothShow([]);
    await cashOut(40n, 60n);
  });
});
