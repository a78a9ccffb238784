/** What the wallet says is a hint. The chain decides. */
import { beforeAll, describe, expect, test } from "vitest";
import { connectWallet, SILENT } from "../support/wallet";
import { eventually, failure, QUICK_DISCARD, setUpWorld } from "../support/world";

const world = setUpWorld();

describe("a wallet that keeps a private account (shared)", () => {
  let tab, other;
  let held = 100n;
  const pay = (idempotencyKey, options) => ({
    from: tab.id,
    to: other.id,
    assetId: world.assetId,
    amount: 1n,
    noteType: "public",
    idempotencyKey,
    ...options,
  });
  const payInWallet = async (amount) => {
    const { txId } = await tab.call("standIn.act", "send", pay(undefined, { amount }));
    await tab.call("standIn.act", "waitForCommit", txId, { timeoutMs: 60_000 });
  };
  async function expectChange(amount) {
    held += amount;
    await tab.shows("outbox.entries", []);
    await tab.shows("balance", { amount: held, isEstimate: false });
    expect(await tab.call("standIn.balance", world.assetId)).toBe(held);
  }

  beforeAll(async () => {
    tab = await connectWallet(world, "private", SILENT, { config: QUICK_DISCARD });
    other = await world.fundedUser(200n);
    await tab.collect(tab.id);
  });

  test.each([
    ["wait", "Transaction was cancelled by user", {}],
    ["wait", "failed to apply transaction result", { attachment: [1n] }],
    ["wait", "Attempting to use a disconnected port object", { attachment: [1n, 2n, 3n, 4n, 5n, 6n] }],
    ["request", "Attempting to use a disconnected port object", { noteType: "private" }],
  ])("a %s that is answered '%s' and pays succeeds, once", async (at, error, options) => {
    await tab.call("standIn.misbehave", { at, error, pays: true });
    const payment = pay(`${at} ${error}`, { retryIfDiscarded: true, ...options });
    const { txId } = await tab.commit("send.send", payment);
    await tab.call("standIn.act", "waitForCommit", txId, { timeoutMs: 60_000 });
    expect(await tab.call("send.send", payment)).toMatchObject({ txId });
    await tab.shows("activity.entries.0", { transactionId: txId, status: "committed" });
    await expectChange(-1n);
  });

  test("a failure to execute is unpaid at once and frees its key, and any other only at the expiry", async () => {
    const payment = pay("fails", { retryIfDiscarded: true });
    await tab.call("standIn.misbehave", { at: "wait", error: "failed to execute transaction", pays: false });
    expect(await failure(tab.call("send.send", pay("fails")))).toMatchObject({
      code: "EXECUTION_FAILED",
      outcome: "unpaid",
    });

    await tab.call("standIn.misbehave", {
      at: "wait",
      error: "Transaction was cancelled by user",
      pays: false,
    });
    const askedAt = await tab.read("sync.syncHeight");
    let error;
    // On a busy machine the blocks take longer than one call waits.
    do error = await failure(tab.call("send.send", pay("fails")));
    while (error.code === "SUBMISSION_UNKNOWN");
    expect(error).toMatchObject({ code: "TRANSACTION_DISCARDED", outcome: "unpaid" });
    await tab.call("miden.sync");
    expect(await tab.read("sync.syncHeight")).toBeGreaterThan(askedAt + 100);
    await tab.commit("send.send", payment);
    await expectChange(-1n);
  });

  test("the request that the wallet is given expires", async () => {
    await tab.commit("send.send", pay("expiring"));
    const lives = await tab.page.evaluate(async () => {
      const records = await window.app.standIn.act("getTransactions");
      return records
        .slice(-1)
        .concat(records[0])
        .map((record) => record.expirationBlockNum() - record.blockNum());
    });
    expect(lives).toEqual([104, 104]);
    await expectChange(-1n);
  });

  test("a consume that loses to a recall has not paid, whatever the wallet does next", async () => {
    const { outputNoteIds: notes } = await other.commit("send.send", {
      ...pay(),
      from: other.id,
      to: tab.id,
      amount: 50n,
      recallHeight: 1,
    });
    await tab.shows("notes.consumableNoteSummaries.length", 1);
    const consuming = { accountId: tab.id, notes, idempotencyKey: "collect" };
    await tab.call("standIn.answer", "wait");
    tab.call("consume.consume", consuming).catch(() => {});
    await tab.shows("standIn.open.length", 1);
    // The page is away while the note is recalled and the user pays.
    await tab.load({ config: { autoSyncInterval: 0 }, spentFor: tab.id });
    await tab.call("miden.sync");
    await other.commit("consume.consume", { accountId: other.id, notes });
    await tab.call("standIn.answer", "approve");
    await tab.call("standIn.decide", true);
    await payInWallet(2n);
    await tab.render({ config: { ...tab.setup.config, autoSyncInterval: 500 } });

    expect(await failure(tab.call("consume.consume", consuming))).toMatchObject({
      code: "NOTE_ALREADY_CONSUMED",
      outcome: "unpaid",
    });
    await expectChange(-2n);
    await tab.shows("activity.entries.0", { status: "discarded", assetsIn: [{ amount: 50n }] });
    await tab.shows("spent.notes", [
      { amount: 100n, consumedBy: tab.id },
      { amount: 50n, consumedBy: null },
    ]);
  });

  test("a consume whose request was cut off is known by its note's nullifier", async () => {
    const { outputNoteIds: notes } = await other.commit("send.send", {
      ...pay(),
      from: other.id,
      to: tab.id,
      amount: 7n,
      recallHeight: 1,
    });
    await tab.shows("notes.consumableNoteSummaries.length", 1);
    await tab.call("standIn.misbehave", { at: "request", error: "An unknown error occured", pays: true });
    await tab.commit("consume.consume", { accountId: tab.id, notes });
    await tab.shows("spent.latest", { amount: 7n, consumedBy: tab.id });
    await expectChange(7n);
  });

  test("reads that are not answered make the balance an estimate, and the next answer mends it", async () => {
    for (const at of ["assets", "notes", "assets"]) await tab.call("standIn.misbehave", { at });
    await tab.shows("balance.isEstimate", true);
    await payInWallet(3n);
    await expectChange(-3n);
  });
});

test("a private offer that only the wallet has is not listed as consumable, and its cost is called unknown", async () => {
  const tab = await connectWallet(
    world,
    "public",
    { ...SILENT, execution: "wallet" },
    { config: { noteTransportUrl: undefined } },
  );
  await tab.collect(tab.id);
  const stranger = await world.newUser();
  const junk = await world.newFaucet(world.bank, "JUNK");
  await world.fund(stranger, stranger.id, 1n, junk);
  const { tag } = await stranger.commit("swap.swap", {
    accountId: stranger.id,
    offeredFaucetId: junk,
    offeredAmount: 1n,
    requestedFaucetId: world.assetId,
    requestedAmount: 90n,
  });
  await tab.call("standIn.act", "addNoteTag", tag);
  await eventually(async () =>
    expect((await tab.read("notes.noteSummaries")).at(-1)).toMatchObject({ assets: [{ symbol: "JUNK" }] }),
  );
  expect(await tab.read("notes.consumableNoteSummaries")).toEqual([]);
  await tab.render({ includeCostly: true });
  await tab.shows("notes.consumableNoteSummaries", [{ isCostUnknown: true }]);
});
