/** The real adapter, over a stand-in for the extension that has its own store, keys and connection to the node. */
import { describe, beforeAll, expect, test } from "vitest";
import { CALLS } from "../../drivers/app";
import { faults, startRelay } from "../support/relay";
import { connectWallet, SILENT } from "../support/wallet";
import { eventually, failure, ON_SUBMISSION, QUICK_DISCARD, setUpWorld } from "../support/world";

const world = setUpWorld();
const connected = (...args) => connectWallet(world, ...args);

test.each([
  ["public", SILENT, ["transaction", "sign", "sign", "sign"]],
  ["private", {}, Array(4).fill("transaction")],
])(
  "a new %s account sees its note, consumes it, pays privately, funds a session, plays and sweeps",
  async (mode, props, prompts) => {
    const [tab, payee] = [await connected(mode, props), await world.fundedUser(0n)];
    await tab.shows("notes.consumableNoteSummaries", [{ assets: [{ amount: 100n, symbol: "GOLD" }] }]);
    await tab.collect(tab.id);
    await tab.shows("balance", { amount: 100n, isEstimate: mode === "private" });
    await tab.shows("notes.consumableNoteSummaries", []);
    if (mode === "public") await tab.shows("account.account", tab.id);

    const { txId, privateNotes } = await tab.commit("send.send", {
      from: tab.id,
      to: payee.id,
      assetId: world.assetId,
      amount: 30n,
    });
    // A wallet that executes may answer only after the block, when any transport takes the note.
    const statuses = mode === "private" ? [ON_SUBMISSION, "delivered"] : [ON_SUBMISSION];
    expect(privateNotes).toMatchObject([{ status: expect.toBeOneOf(statuses) }]);
    await payee.collect(payee.id);
    await tab.shows("activity.entries.0", {
      transactionId: txId,
      status: "committed",
      counterparties: [payee.id],
    });

    await tab.call("session.initialize");
    await tab.commit("send.send", {
      from: await tab.read("session.sessionAccountId"),
      to: payee.id,
      assetId: world.assetId,
      amount: 1n,
    });
    expect(await tab.call("session.sweep")).toMatchObject({ collected: true });
    await tab.shows("account.assets", [{ amount: 69n }]);
    await eventually(async () => expect(await tab.call("standIn.balance", world.assetId)).toBe(69n));
    expect(await tab.prompts()).toEqual(prompts);
  },
);

test("without a transport of its own, an app lists and consumes a note that only the wallet has, once the user is asked", async () => {
  const tab = await connected("private", {}, { config: { noteTransportUrl: undefined } });
  await tab.call("miden.sync");
  await tab.call("notes.refetch");
  expect([await tab.read("notes.consumableNoteSummaries"), await tab.prompts()]).toEqual([[], []]);
  await eventually(async () => {
    await tab.call("ask.ask", "notes");
    await tab.shows("notes.noteSummaries.length", 1, 1000);
  });
  await tab.render({ includeCostly: true });
  await tab.shows("notes.consumableNoteSummaries.length", 1);
  await tab.commit("consume.consume", {
    accountId: tab.id,
    notes: await tab.read("notes.consumableNoteSummaries"),
  });
  await tab.shows("notes.consumableNoteSummaries", []);
  await tab.shows("balance.amount", 100n);

  // The wallet's own transport carries the payment.
  const payee = await world.fundedUser(0n);
  const recipients = [1n, 2n].map((amount) => ({ to: payee.id, amount }));
  await tab.commit("multiSend.sendMany", { from: tab.id, assetId: world.assetId, recipients });
  await payee.collect(payee.id, 2);

  const gem = await world.newFaucet(world.bank, "GEM");
  await world.fund(payee, payee.id, 8n, gem);
  const offer = {
    offeredFaucetId: world.assetId,
    offeredAmount: 5n,
    requestedFaucetId: gem,
    requestedAmount: 8n,
    noteType: "public",
  };
  const { tag, outputNoteIds: notes } = await tab.commit("swap.swap", { accountId: tab.id, ...offer });
  await payee.call("tags.addTag", tag);
  await payee.call("rescan.rescan");
  await payee.commit("consume.consume", { accountId: payee.id, notes });
  await tab.collect(tab.id);
  await tab.commit("tools.customSend", { from: tab.id, to: payee.id, assetId: gem, amount: 1n });
  await tab.shows(
    "account.assets",
    expect.arrayContaining([
      expect.objectContaining({ amount: 92n }),
      expect.objectContaining({ amount: 7n }),
    ]),
  );
  expect(await tab.call("standIn.balance", gem)).toBe(7n);
});

describe("a wallet whose own transport is down (shared)", () => {
  let tab, payee, dead;
  let paid = 0n;
  const pay = (idempotencyKey, options) => ({
    from: tab.id,
    to: payee.id,
    assetId: world.assetId,
    amount: 1n,
    idempotencyKey,
    ...options,
  });

  /** The payer is debited, and the payee has the note, exactly this often more. */
  async function expectPaid(times) {
    paid += times;
    await tab.shows("outbox.entries", []);
    await tab.shows("balance.amount", 100n - paid);
    await payee.shows("notes.consumableNotes.length", Number(paid));
    expect(await tab.call("standIn.balance", world.assetId)).toBe(100n - paid);
  }

  async function reload() {
    await tab.load();
    await tab.shows("miden.signerAccountId", tab.id);
  }

  beforeAll(async () => {
    dead = await startRelay(null);
    dead.rules["*"] = faults.refuse;
    [tab, payee] = [
      await connected("private", SILENT, { config: QUICK_DISCARD, walletTransport: dead.url }),
      await world.fundedUser(0n),
    ];
    await tab.collect(tab.id);
    return dead.close;
  });

  test("a declined prompt pays nothing and frees its key, and a known overdraft opens no prompt", async () => {
    const before = (await tab.prompts()).length;
    expect(await failure(tab.call("send.send", pay("too much", { amount: 101n })))).toMatchObject({
      code: "INSUFFICIENT_BALANCE",
    });
    expect(await failure(tab.call("send.send", pay("limited", { maxOut: [] })))).toMatchObject({
      code: "UNEXPECTED_EFFECT",
    });
    await tab.call("standIn.answer", "decline");
    expect(await failure(tab.call("send.send", pay("declined")))).toMatchObject({ code: "SIGNER_REJECTED" });
    await expectPaid(0n);
    await tab.call("standIn.answer", "approve");
    await tab.commit("send.send", pay("declined"));
    await expectPaid(1n);
    expect(await tab.prompts()).toHaveLength(before + 2);
  });

  test("with no answer the caller is told that it is undecided, and a late approval pays once", async () => {
    await tab.render({ config: { ...tab.setup.config, signTimeoutMs: 1000 } });
    await tab.call("standIn.answer", "wait");
    expect(await failure(tab.call("send.send", pay("late")))).toMatchObject({ code: "SUBMISSION_UNKNOWN" });
    await tab.shows("outbox.entries.0", { kind: "transaction", status: "unconfirmed" });
    await tab.render({ config: { ...tab.setup.config, signTimeoutMs: undefined } });
    await tab.call("standIn.decide", true);
    await tab.commit("send.send", pay("late"));
    await expectPaid(1n);
  });

  test.each([
    ["the prompt", "wait", () => tab.shows("standIn.open.length", 1)],
    ["the wallet's proof", "approve", () => tab.shows("send.stage", "proving")],
    ["the delivery", "approve", () => tab.shows("send.stage", "complete")],
  ])("a reload during %s pays once, and gives the chain's id", async (step, answer, reached) => {
    const before = (await tab.prompts()).length;
    await tab.call("send.reset");
    await tab.call("standIn.answer", answer);
    world.transport.rules[CALLS.sendNote] = faults.refuse;
    tab.call("send.send", pay(step)).catch(() => {});
    await reached();
    await reload();
    world.transport.rules = {};
    await tab.call("standIn.decide", true);
    const { txId } = await tab.commit("send.send", pay(step));
    await expectPaid(1n);
    const ids = await tab.page.evaluate(async () => {
      const records = await window.app.standIn.act("getTransactions");
      return records.map((record) => record.id().toHex());
    });
    expect(ids).toContain(txId);
    expect(await tab.prompts()).toHaveLength(before + 1);
  });

  test("a prompt that is declined after a reload stays listed until it is dismissed", async () => {
    await tab.call("standIn.answer", "wait");
    tab.call("send.send", pay("orphan")).catch(() => {});
    await tab.shows("standIn.open.length", 1);
    await reload();
    await tab.call("standIn.decide", false);
    await tab.shows("outbox.entries.0", { status: "unconfirmed" });
    await tab.call("outbox.dismiss", await tab.read("outbox.entries.0.transactionId"));
    expect(await failure(tab.call("send.send", pay("orphan")))).toMatchObject({
      code: "TRANSACTION_DISCARDED",
    });
    await expectPaid(0n);
    await tab.call("standIn.answer", "approve");
    await tab.commit("send.send", pay("orphan", { retryIfDiscarded: true }));
    await expectPaid(1n);
  });
});
