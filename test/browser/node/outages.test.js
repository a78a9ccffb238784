import { expect, test } from "vitest";
import { startChain } from "../../../scripts/local-node";
import { CALLS, VERSIONS } from "../../drivers/app";
import { answerGrpc, faults, SUBMIT } from "../support/relay";
import { eventually, failure, QUICK_DISCARD, setUpWorld } from "../support/world";

const world = setUpWorld();

async function twoUsers() {
  const [alice, bob] = [await world.fundedUser(100n), await world.fundedUser(0n)];
  return { alice, bob, payment: { from: alice.id, to: bob.id, assetId: world.assetId, amount: 30n } };
}
/** A node's reply to a submission that it has taken. */
async function acceptance(tab) {
  const height = Buffer.from([0x0d, 0, 0, 0, 0]);
  height.writeUInt32LE(await tab.read("sync.syncHeight"), 1);
  return { message: height };
}
const statusOf = async (tab, id) => new Map(await tab.read("statuses")).get(id);

test("the node stops and comes back: old data stays, and the error clears", async () => {
  const tab = await world.fundedUser(100n);
  await world.chain.stopNode();
  for (let round = 0; round < 3; round++)
    expect(await failure(tab.call("miden.sync"))).toMatchObject({ code: "NODE_UNREACHABLE" });
  await tab.shows("sync.error.code", "NODE_UNREACHABLE");
  expect(await tab.read("balance")).toMatchObject({ amount: 100n, error: null });

  const returning = await tab.another();
  await returning.shows("miden", { isReady: true, error: { code: "NODE_UNREACHABLE" } });
  await returning.shows("balance", { amount: 100n, symbol: "GOLD" });
  const newcomer = await world.emptyProfile({}, { ready: false });
  await newcomer.shows("miden", {
    isReady: false,
    isInitializing: false,
    error: { code: "NODE_UNREACHABLE" },
  });

  await world.chain.startNode();
  for (const each of [tab, returning, newcomer]) {
    await each.shows("miden", { isReady: true, error: null }, 90_000);
    await each.shows("sync.error", null, 90_000);
  }
});

test("another chain gives a typed error, deletes nothing, and still allows a backup", async ({
  onTestFinished,
}) => {
  const other = await startChain();
  onTestFinished(other.stop);
  const tab = await world.fundedUser(100n);
  const stranger = await world.emptyProfile({ config: { rpcUrl: other.rpcUrl } });
  await tab.load({ config: { rpcUrl: other.rpcUrl } }, { ready: false });
  await tab.shows("miden", {
    isReady: false,
    error: { code: "CHAIN_MISMATCH", message: expect.stringContaining("another chain") },
  });
  const dump = await tab.call("files.exportStore");
  expect(dump).toContain(tab.id);
  expect(await failure(stranger.call("files.importStore", dump, "MidenClientDB_mcst"))).toMatchObject({
    code: "CHAIN_MISMATCH",
  });

  await tab.load({ config: { rpcUrl: world.rpc.url } });
  await tab.shows("balance.amount", 100n);
  // The same, when the network is reset under a running app.
  world.rpc.upstream = other.rpcUrl;
  await tab.shows("miden.error.code", "CHAIN_MISMATCH");
});

test("a node of another version gives a typed error that names both", async () => {
  const returning = await world.user();
  world.rpc.rules = {
    "*": faults.refuse,
    Status: ({ response }) => answerGrpc(response, { message: Buffer.from("\x0a\x060.14.2") }),
  };
  for (const tab of [returning, await world.emptyProfile({}, { ready: false })]) {
    await tab.shows("miden", {
      isReady: false,
      error: { code: "VERSION_MISMATCH", message: expect.stringMatching(`0.14.2.*${VERSIONS.own}`) },
    });
  }
});

test("a node that hangs fails the sync, and does not hold the store for ever", async () => {
  const tab = await world.user({ config: { autoSyncInterval: 0 } });
  await tab.call("miden.sync");
  world.rpc.rules[CALLS.sync] = faults.hang;
  expect(await failure(tab.call("miden.sync"))).toMatchObject({ code: "NODE_UNREACHABLE" });
  world.rpc.rules = {};
  await tab.call("miden.sync");
  await tab.shows("sync.error", null);
});

test("persistent storage is asked for with the first account, and not before", async () => {
  const tab = await world.user();
  await tab.page.evaluate(() => {
    const persist = navigator.storage.persist.bind(navigator.storage);
    navigator.storage.persist = () => ((window.app.askedToPersist = true), persist());
  });
  await tab.call("miden.sync");
  expect(await tab.read("askedToPersist")).toBeUndefined();
  await tab.newWallet();
  expect(await tab.read("askedToPersist")).toBe(true);
});

test("a blocked worker gives a typed error, and retry recovers", async () => {
  const tab = await world.user();
  await tab.page.route("**/worker-*.js", (route) => route.abort());
  await tab.load({}, { ready: false });
  await tab.shows("miden", { isReady: false, error: { code: "WORKER_FAILED" } });
  await tab.page.unrouteAll();
  await tab.call("miden.retry");
  await tab.shows("miden", { isReady: true, error: null });
});

test("a transaction that the node refuses never reads as committed, and the balance returns", async () => {
  const { alice, payment } = await twoUsers();
  // A copy of the wallet on another device spends first, so the node sees a stale state.
  const copy = await world.emptyProfile({ accountId: alice.id, config: { autoSyncInterval: 0 } });
  await copy.call("files.importStore", await alice.call("files.exportStore"), "MidenClientDB_mcst");
  await alice.commit("send.send", { ...payment, amount: 1n });
  const error = await failure(copy.call("send.send", { ...payment, skipSync: true }));
  expect(error.code).toBe("TRANSACTION_REFUSED");
  await copy.shows("balance.amount", 100n);
  expect(await failure(copy.call("waits.waitForCommit", error.transactionId))).toMatchObject({
    code: "TRANSACTION_DISCARDED",
  });
  expect(await failure(copy.call("send.send", payment))).toMatchObject({ code: "ACCOUNT_LOCKED" });
});

test("a transaction that the mempool holds for 25 blocks stays pending, and then commits", async () => {
  const { alice, payment } = await twoUsers();
  const height = () => alice.read("sync.syncHeight");
  let release;
  const reply = await acceptance(alice);
  world.rpc.rules[SUBMIT] = ({ response, pass }) => ((release = pass), answerGrpc(response, reply));
  const { txId } = await alice.call("send.send", payment);
  const since = await height();
  await eventually(async () => expect(await height()).toBeGreaterThan(since + 25));
  expect([await statusOf(alice, txId), await alice.read("balance.amount")]).toEqual(["pending", 70n]);
  await release();
  await alice.call("waits.waitForCommit", txId);
});

test("transactions that the node accepts and then loses are discarded, and the balance returns", async () => {
  const { alice, payment } = await twoUsers();
  // With no syncs, the first is not given up while the second is proved, however long that takes.
  await alice.load({ config: { ...QUICK_DISCARD, autoSyncInterval: 0 } });
  await alice.call("miden.sync");
  const reply = await acceptance(alice);
  world.rpc.rules[SUBMIT] = ({ response }) => answerGrpc(response, reply);
  const send = () => alice.call("send.send", { ...payment, noteType: "public", skipSync: true });
  const sent = [await send(), await send()];
  world.rpc.rules = {};
  await alice.shows("balance.amount", 40n);
  await alice.shows(
    "outbox.entries",
    sent.map(({ txId }) => ({ transactionId: txId, status: "submitted" })),
  );
  for (const { txId } of sent) {
    expect(await failure(alice.call("waits.waitForCommit", txId, { timeoutMs: 90_000 }))).toMatchObject({
      code: "TRANSACTION_DISCARDED",
    });
  }
  await alice.shows("balance.amount", 100n);
  // This leads to the very state that the first lost one would have.
  await alice.commit("send.send", payment);
  await alice.shows("balance.amount", 70n);
  expect(await statusOf(alice, sent[0].txId)).toBe("discarded");
});

test.each(["send", "consume"])(
  "a %s without an expiry that commits after it was given up is put back, exactly once",
  async (kind) => {
    const { alice, bob, payment } = await twoUsers();
    const notes = kind === "consume" && (await alice.commit("send.send", payment)).outputNoteIds;
    const actor = kind === "send" ? alice : bob;
    await actor.load({ config: { discardAfterBlocks: 8 } });
    if (notes) await bob.call("waits.waitForConsumableNotes", { accountId: bob.id });
    let release;
    world.rpc.rules[SUBMIT] = ({ response, pass }) => ((release = pass), response.destroy());
    const error = await failure(
      kind === "send"
        ? alice.call("tools.customSend", payment)
        : bob.call("tools.customConsume", { accountId: bob.id, notes }),
    );
    expect(error.code).toBe("TRANSACTION_DISCARDED");
    await actor.shows("balance.amount", kind === "send" ? 100n : 0n);
    world.rpc.rules = {};
    await actor.load({ config: { discardAfterBlocks: 20 } });

    await release();
    await eventually(async () => expect(await statusOf(actor, error.transactionId)).toBe("committed"));
    if (kind === "send") await bob.collect(bob.id);
    await Promise.all([alice.shows("balance.amount", 70n), bob.shows("balance.amount", 30n)]);
    await actor.commit("send.send", { ...payment, from: actor.id, amount: 1n });
  },
);

test("with the node gone during submission, the caller is told not to pay again, and the outbox settles it", async () => {
  const { alice, bob, payment } = await twoUsers();
  world.rpc.rules[SUBMIT] = (call) => ((world.rpc.rules = { "*": faults.refuse }), faults.dropReply(call));
  const error = await failure(alice.call("send.send", payment));
  expect(error).toMatchObject({
    code: "SUBMISSION_UNKNOWN",
    message: expect.stringContaining("Do not send it again"),
  });
  await alice.shows("outbox.entries", [
    { status: "unconfirmed", transactionId: error.transactionId },
    { kind: "note", status: "pending" },
  ]);
  world.rpc.rules = {};
  await alice.call("outbox.retry");
  await alice.shows("outbox.entries", []);
  await bob.collect(bob.id);
  await Promise.all([alice.shows("balance.amount", 70n), bob.shows("balance.amount", 30n)]);
});

test("a worker that has served a thousand calls is replaced, and syncing goes on", async () => {
  const tab = await world.user({ config: { autoSyncInterval: 0 } });
  await tab.call("miden.sync");
  const [first] = tab.page.workers();
  await tab.page.evaluate(async () => {
    for (let round = 0; round < 1001; round++) await window.app.miden.sync();
  });
  expect(await tab.read("workers.terminated")).toBe(1);
  await eventually(() => expect(tab.page.workers().map((worker) => worker === first)).toEqual([false]));
});

test.each(["hang", "hangReply"])(
  "merged sends, and those that wait behind them, are each paid once after a reload at a submission (%s)",
  { timeout: 600_000 },
  async (fault) => {
    const alice = await world.fundedUser(100n, { config: QUICK_DISCARD });
    const bob = await world.fundedUser(0n);
    await bob.render({ streamFor: bob.id });
    // Up to ten share a transaction: those that have queued by the time it is built.
    const amounts = Array.from({ length: 12 }, (_, at) => BigInt(at + 1));
    const sends = amounts.map((amount) => ({
      from: alice.id,
      to: bob.id,
      assetId: world.assetId,
      amount,
      merge: true,
      idempotencyKey: `${amount}`,
    }));
    let isReached = false;
    world.rpc.rules[SUBMIT] = async (call) => {
      await faults[fault](call);
      isReached = true;
    };
    let refusal;
    alice.call("tools.sendAtOnce", sends).then(
      (outcome) => (refusal = outcome),
      (error) => (refusal = error),
    );
    // Ten notes take long to prove on a busy machine.
    await eventually(() => expect({ isReached, refusal }).toEqual({ isReached: true }), 200_000);
    delete world.rpc.rules[SUBMIT];
    await alice.load();

    const outcomes = await Promise.allSettled(sends.map((each) => alice.call("send.send", each)));
    const paid = amounts.filter((_, at) => outcomes[at].status === "fulfilled");
    const lost = outcomes.flatMap(({ reason }) => (reason ? reason.transactionId : []));
    expect(paid).toEqual(amounts.slice(lost.length));
    if (fault === "hang") {
      expect([...new Set(lost)]).toEqual([expect.stringMatching(/^0x/)]);
      expect(lost.length).toBeGreaterThan(1);
      expect(lost.length).toBeLessThan(11);
    } else expect(lost).toEqual([]);
    await alice.shows("balance.amount", 100n - paid.reduce((sum, amount) => sum + amount));
    await eventually(async () => {
      const received = (await bob.read("stream.notes")).map(({ assets }) => assets[0].amount);
      expect(received.sort((a, b) => Number(a - b))).toEqual(paid);
    });
  },
);
