/** What strangers send, on the sandbox and on a real node. */
import fc from "fast-check";
import { beforeEach, expect, test } from "vitest";
import { LINE } from "../drivers/app";
import { neighbourOf, strangersSpec } from "../strangers";
import { eventually, failure, onNode, setUpWorld } from "./support/world";

const world = setUpWorld();
const RUNS = Number(process.env.RUNS ?? 1);
// The sandbox's users share one store, where each would meet the notes that an earlier test left.
if (!onNode) beforeEach(() => world.openBank());

const take = (to, amount, when) => ({ to, when, does: "take", assetId: world.assetId, amount });
const idsIn = async (tab, list) => (await tab.read(list)).map(({ id }) => id);
const mint = (to, amount) =>
  world.bank.commit("mint.mint", { faucetId: world.assetId, targetAccountId: to, amount });

/** Resolves once the victim's store has seen them. */
async function strangerSends(victim, specs) {
  const ids = await world.bank.call("tools.strangerSends", specs);
  for (const id of ids)
    await eventually(async () => expect(await victim.call("miden.client.getInputNote", id)).toBe(id));
  return ids;
}

test("auto-consume pays nothing to a note that takes only in company, or always, and the honest payment arrives", async () => {
  const victim = await world.fundedUser(100n);
  const [harmless, sly, greedy] = await strangerSends(victim, [
    { to: victim.id },
    take(victim.id, 100n, "inCompany"),
    take(victim.id, 100n),
  ]);
  await eventually(async () =>
    expect((await idsIn(victim, "notes.consumableNoteSummaries")).sort()).toEqual([harmless, sly].sort()),
  );
  await victim.render({ includeCostly: true });
  await victim.shows(
    "notes.consumableNoteSummaries",
    expect.arrayContaining([
      expect.objectContaining({
        id: greedy,
        cost: [expect.objectContaining({ amount: 100n, symbol: "GOLD" })],
      }),
    ]),
  );

  await victim.render({ includeCostly: false, autoFor: victim.id });
  await mint(victim.id, 5n);
  await victim.shows("notes.consumableNotes", []);
  await victim.shows("balance.amount", 105n);
  expect(await victim.call("tools.lowestBalance")).toBe(100n);
});

test("consuming everything meets the guard before the signer, sets the thief aside, and then goes through", async () => {
  const victim = await world.fundedUser(100n, { signers: ["careful"] });
  const [, thief] = await strangerSends(victim, [{ to: victim.id }, take(victim.id, 100n, "inCompany")]);
  await mint(victim.id, 5n);
  await eventually(async () => expect(await victim.read("notes.consumableNotes")).toHaveLength(3));
  const before = [await victim.read("signing.prompts"), await victim.read("workers.proofs")];
  const everything = async () => ({
    accountId: victim.id,
    notes: await victim.read("notes.consumableNotes"),
  });

  expect(await failure(victim.call("consume.consume", await everything()))).toMatchObject({
    code: "UNEXPECTED_EFFECT",
    message: expect.stringContaining(`take 100 of ${world.assetId} out of the account, where at most 0`),
    noteIds: [thief],
  });
  const payment = { from: victim.id, to: victim.id, assetId: world.assetId, amount: 2n, maxOut: [] };
  expect(await failure(victim.call("send.send", payment))).toMatchObject({ code: "UNEXPECTED_EFFECT" });
  expect([await victim.read("signing.prompts"), await victim.read("workers.proofs")]).toEqual(before);

  await victim.load();
  await eventually(async () => expect(await victim.read("notes.consumableNotes")).toHaveLength(2));
  await victim.commit("consume.consume", await everything());
  await victim.shows("balance.amount", 105n);
  expect(await victim.read("signing.prompts")).toBe(1);
});

test("two notes that pass alone and fail together do not stop a sweep", async () => {
  const player = await world.fundedUser(100n);
  await player.call("session.initialize");
  const to = await player.call("tools.hexOf", await player.read("session.sessionAccountId"));
  await strangerSends(
    player,
    Array(2).fill({ to, when: "inCompany", does: "fail", carries: { amount: 1n } }),
  );
  await mint(to, 3n);
  await player.call("waits.waitForConsumableNotes", { accountId: to, minCount: 3, timeoutMs: 60_000 });
  const { assets, collected } = await player.call("session.sweep");
  expect([assets.map(({ amount }) => amount).sort(), collected]).toEqual([[2n, 43n], true]);
  await player.shows("balance.amount", 103n);
});

test("a payment to an id one digit away is in no list, stream or event, and ours says whom it is for", async () => {
  const victim = await world.fundedUser(0n);
  const payment = (payTo, amount) => ({ to: victim.id, payTo, carries: { amount } });
  const [foreign, ours] = await strangerSends(victim, [
    payment(neighbourOf(victim.id), 500n),
    payment(victim.id, 1n),
  ]);
  await victim.shows("received", [{ noteId: ours, to: victim.id }]);
  await victim.render({ accountId: undefined });
  for (const list of ["notes.noteSummaries", "stream.notes"]) {
    await eventually(async () => expect(await idsIn(victim, list)).toContain(ours));
    expect(await idsIn(victim, list)).not.toContain(foreign);
  }
});

// A real 0.17 transport takes only notes that are in a block.
test.skipIf(onNode && LINE === "0.17")(
  "300 private notes that never commit show nowhere and cause one search, and two that commit late are found",
  async () => {
    const victim = await world.fundedUser(10n);
    // Only a node is searched by tag. The sandbox is asked for the notes themselves.
    const searches = () => world.rpc?.count("SyncNotes");
    const before = searches();
    const note = { to: victim.id, payTo: victim.id, isPrivate: true, carries: { amount: 7n } };
    const ids = await world.bank.call("tools.strangerPosts", Array(300).fill(note));
    await victim.call("miden.sync");
    await victim.load({ config: { autoSyncInterval: 0 } });
    await victim.call("miden.sync");
    if (onNode) expect(searches() - before).toBeLessThan(40);

    // A reload searches only the blocks made since.
    const atReload = searches();
    await victim.load();
    await victim.commit("send.send", {
      from: victim.id,
      to: neighbourOf(victim.id),
      assetId: world.assetId,
      amount: 1n,
    });
    if (onNode) expect(searches() - atReload).toBeLessThan(20);
    expect((await victim.read("notes.notes")).filter((id) => ids.includes(id))).toEqual([]);

    // The last one's envelope was past the limit, and is fetched again.
    await world.bank.call("tools.strangerCommits", [0, 299]);
    await victim.load({ config: { autoSyncInterval: 500 } });
    await eventually(async () =>
      expect((await victim.read("notes.consumableNotes")).sort()).toEqual([ids[0], ids[299]].sort()),
    );
    await victim.collect(victim.id, 2);
  },
);

test("scripts that never end hold up neither a send nor a payment, and are run once", async () => {
  const victim = await world.fundedUser(10n);
  await victim.render({ autoFor: victim.id });
  await strangerSends(victim, Array(12).fill({ to: victim.id, when: "isTarget", does: "loop" }));
  await victim.commit("send.send", {
    from: victim.id,
    to: neighbourOf(victim.id),
    assetId: world.assetId,
    amount: 1n,
  });
  await mint(victim.id, 5n);
  await victim.shows("balance.amount", 14n);
  // Each takes ten seconds to give up on, so most are still to come.
  const tried = async () => (await victim.read("workers.triedFor")).filter((id) => id === victim.id).length;
  expect(await tried()).toBeLessThan(12);
  await eventually(async () => expect(await tried()).toBeGreaterThan(0));
  await victim.shows("notes", { consumableNotes: [], error: null });
});

test(
  "no generated script lowers a balance on an automatic path, and the honest payment among them arrives",
  { timeout: RUNS * 400_000 },
  async () => {
    const tab = await world.fundedUser(100n);
    const { accountId: contractId } = await tab.commit("deploy.deploy", { wallet: true });
    await world.fund(tab, contractId, 100n);
    let held = 100n;
    let owned = 100n;

    await fc.assert(
      fc.asyncProperty(fc.array(strangersSpec(fc), { minLength: 5, maxLength: 5 }), async (specs) => {
        await tab.render({ accountId: tab.id, autoFor: undefined });
        await tab.call("session.initialize");
        const session = await tab.call("tools.hexOf", await tab.read("session.sessionAccountId"));
        // Each passes for harmless until the honest payment has raised the balance.
        const aimedAt = (to, balance) =>
          specs.map((each) => ({ ...each, to, balance, assetId: world.assetId, carries: { amount: 1n } }));
        await strangerSends(tab, [...aimedAt(contractId, held), ...aimedAt(session, 40n)]);
        for (const to of [contractId, session]) await mint(to, 10n);
        await tab.call("miden.sync");

        await tab.call("session.sweep");
        await tab.shows("balance.amount", (owned += 10n));

        await tab.render({ accountId: contractId, contractId, autoFor: contractId });
        await tab.shows("balance.amount", (held += 10n));
        await tab.shows("notes", { isLoading: false });
        await tab.shows("auto.isConsuming", false);
        await tab.call("miden.sync");
        expect([await tab.read("balance.amount"), await tab.read("count.data")]).toEqual([held, 0n]);
        const created = await tab.call("tools.notesCreatedBy", contractId);
        expect(created).toBe(0);
      }),
      { seed: 11, numRuns: RUNS, endOnFailure: true },
    );
  },
);

test.runIf(onNode)("a note that is put on chain twice does not stop the sync", async () => {
  const [victim, absent] = [await world.fundedUser(0n), await world.fundedUser(0n)];
  // This one meets both in one sync.
  await absent.page.goto("about:blank");
  const twin = { to: victim.id, does: "fail", serial: 1 };
  const first = { ...twin, storageMode: "public" };
  const [id] = await world.bank.call("tools.strangerSends", [first, { ...twin, to: absent.id, serial: 2 }]);
  await eventually(async () => expect(await victim.call("miden.client.getInputNote", id)).toBe(id));
  await world.bank.call("tools.strangerCommits", [0, 1]);
  const [fromAnother] = await world.bank.call("tools.strangerSends", [twin]);
  expect(fromAnother === id).toBe(LINE === "0.13");
  await world.fund(victim, victim.id, 5n);
  await world.fund(await absent.load(), absent.id, 5n);
  for (const tab of [victim, absent]) {
    await tab.shows("balance.amount", 5n);
    await tab.shows("sync.error", null);
  }
});

// The sandbox's rescan sees only the notes that its store has sent.
test.runIf(onNode && LINE === "0.17")(
  "a note that a copy has displaced is found by a rescan once the copy is consumed",
  async () => {
    const victim = await world.fundedUser(0n);
    const payment = { to: victim.id, payTo: victim.id, serial: 3 };
    const ids = [...(await strangerSends(victim, [payment])), ...(await strangerSends(victim, [payment]))];
    for (const id of ids.toReversed()) {
      await victim.shows("notes.consumableNotes", [id]);
      await victim.commit("consume.consume", { accountId: victim.id, notes: [id] });
      await victim.call("rescan.rescan");
    }
    await victim.shows("notes.consumableNotes", []);
  },
);
