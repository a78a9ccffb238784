/** A shop and its buyer, each in a profile of their own. */
import { beforeAll, describe, expect, test } from "vitest";
import { callGrpc, u32Field } from "../../../src/platform/grpc";
import { CALLS, LINE } from "../../drivers/app";
import { faults, SUBMIT } from "../support/relay";
import { connectWallet } from "../support/wallet";
import { failure, setUpWorld } from "../support/world";

const world = setUpWorld();
const STORE = "MidenClientDB_mcst";
const slow = { timeout: 900_000 };

describe("a shop and a buyer (shared)", () => {
  let shop, buyer, gem, orders, early;
  const [submissions, questions] = [[], []];
  const ask = () =>
    shop.call("request.createPaymentRequest", { to: shop.id, assetId: world.assetId, amount: 10n });
  async function open({ uri, reference }) {
    await buyer.render({ uri });
    await buyer.shows("pay.request", { reference, amount: 10n });
  }
  async function stands(tab, { uri, reference }, state) {
    await tab.render({ orderUri: uri });
    await tab.shows("order", { request: { reference }, ...state });
  }
  const pay = (amount, { reference }, assetId = world.assetId) =>
    buyer.commit("send.send", { from: buyer.id, to: shop.id, assetId, amount, reference });

  const ENDINGS = {
    clicked: { status: "paid", received: 10n, payments: [{ status: "settled" }] },
    twin: { status: "unpaid", payments: [] },
    under: { status: "underpaid", received: 4n },
    reloaded: { status: "paid", received: 10n, payments: [{ status: "settled" }] },
    recalled: { status: "unpaid", received: 0n, payments: [{ status: "recalled" }] },
    other: { status: "unpaid", received: 0n, payments: [{ status: "settled" }] },
  };
  async function checkEndings(tab) {
    for (const [name, state] of Object.entries(ENDINGS)) await stands(tab, orders[name], state);
    await tab.shows("payments.payments.length", 5);
    await tab.shows("balance.amount", 24n);
  }

  beforeAll(async () => {
    buyer = await world.fundedUser(100n);
    gem = await world.newFaucet(world.bank, "GEM");
    await world.fund(buyer, buyer.id, 10n, gem);
    await buyer.render({ paymentsOf: buyer.id });
    shop = await world.user();
    // A public account can be restored from any backup, however old.
    shop.id = await shop.newWallet({ storageMode: "public" });
    await shop.render({ paymentsOf: shop.id });
    orders = {};
    for (const name of Object.keys(ENDINGS)) orders[name] = await ask();
    early = { shop: await shop.call("files.exportStore"), buyer: await buyer.call("files.exportStore") };
  }, slow.timeout);

  test("each order ends in the right state", slow, async () => {
    world.rpc.rules["*"] = async ({ body, pass, response }) => {
      (response.req.url.endsWith(SUBMIT) ? submissions : questions).push(body);
      (await pass())();
    };
    await open(orders.recalled);
    const { outputNoteIds: notes } = await buyer.commit("pay.pay", { from: buyer.id, recallHeight: 1 });
    await stands(shop, orders.recalled, { status: "incoming" });
    await buyer.shows("pay.payment.canRecall", true);
    await buyer.commit("consume.consume", { accountId: buyer.id, notes });
    await buyer.shows("pay", { isPaid: false, payment: { status: "recalled" } });
    await shop.render({ autoFor: shop.id });

    await open(orders.clicked);
    const second = await buyer.another();
    const clicks = await Promise.all(
      [buyer, buyer, second].map((tab) => tab.call("pay.pay", { from: buyer.id, recallHeight: 1 })),
    );
    expect(new Set(clicks.map(({ txId }) => txId)).size).toBe(1);
    await second.page.close();

    // The first reload comes before anything has left, and the second when the node has the payment and the page no answer.
    await open(orders.reloaded);
    await buyer.call("inject", { operation: "execute", hold: true });
    buyer.call("pay.pay", { from: buyer.id }).catch(() => {});
    await buyer.shows("workers.faultReached", true);
    await buyer.load();
    await buyer.shows("pay", { request: { amount: 10n }, isPaid: false });
    await stands(shop, orders.clicked, ENDINGS.clicked);
    const submitted = new Promise((resolve) => {
      world.rpc.rules[SUBMIT] = (call) => {
        delete world.rpc.rules[SUBMIT];
        resolve(faults.hangReply(call));
      };
    });
    buyer.call("pay.pay", { from: buyer.id }).catch(() => {});
    await submitted;
    await buyer.load();
    await buyer.shows("pay.isPaid", true);
    await buyer.commit("pay.pay", { from: buyer.id });

    await pay(4n, orders.under);
    await pay(10n, orders.other, gem);
    await checkEndings(shop);
    await buyer.shows("balance.amount", 76n);
    await shop.render({ autoFor: undefined });
  });

  test("no block has a reference, and no question to the node", slow, async () => {
    const payments = await shop.read("payments.payments");
    const blocks = [];
    for (const { block } of payments.filter(({ block }) => block))
      blocks.push(...(await callGrpc(world.chain.rpcUrl, CALLS.block, [u32Field(1, block)]))(1));
    const [{ noteId }] = payments;
    const halves = Object.values(orders).flatMap(({ reference }) =>
      [reference.slice(2, 14), reference.slice(14)].map((half) => Buffer.from(half, "hex").reverse()),
    );
    const found = (bytes) =>
      halves.filter((half) => bytes.includes(half) || bytes.includes(half.toReversed()));
    // The same search does find it in the note's file, and the shop's tag in the others.
    expect(found(Buffer.from(await buyer.call("files.exportNote", noteId)))).toHaveLength(2);
    const tag = Buffer.from(new Uint32Array([await shop.call("tools.accountTag", shop.id)]).buffer);
    for (const parts of [blocks, questions, submissions])
      expect(Buffer.concat(parts).includes(tag)).toBe(true);
    for (const parts of [blocks, questions]) expect(found(Buffer.concat(parts))).toEqual([]);
    // Every transaction comes with its inputs, which only 0.17 seals for the validators.
    expect(found(Buffer.concat(submissions)).length > 0).toBe(LINE === "0.13");
  });

  test(
    "they stand so after a restore too, in the same profile or a new one, and nothing is paid twice",
    slow,
    async () => {
      const late = await shop.call("files.exportStore");
      for (const backup of [late, early.shop]) {
        const restored = await world.user({ accountId: shop.id, paymentsOf: shop.id });
        await restored.call("files.importStore", backup, STORE);
        await restored.shows("requests.requests.length", 6);
        await checkEndings(restored);
        await restored.page.close();
      }
      await shop.call("files.importStore", early.shop, STORE);
      await checkEndings(shop);
      await buyer.call("files.importStore", early.buyer, STORE);
      await open(orders.clicked);
      await buyer.commit("pay.pay", { from: buyer.id });
      await open(orders.recalled);
      expect(await failure(buyer.call("pay.pay", { from: buyer.id }))).toMatchObject({
        code: "ALREADY_PAID",
      });
      await buyer.shows("balance.amount", 76n);
    },
  );

  test("a refund is made once, also by a second device", slow, async () => {
    await stands(shop, orders.under, ENDINGS.under);
    const noteId = await shop.read("order.payments.0.noteId");
    const device = await world.user({ accountId: shop.id, paymentsOf: shop.id });
    await device.call("files.importStore", await shop.call("files.exportStore"), STORE);
    const { txId } = await shop.commit("payments.refund", noteId);
    expect(await shop.call("payments.refund", noteId)).toMatchObject({ txId });
    expect(await failure(device.call("payments.refund", noteId))).toMatchObject({ code: "ALREADY_PAID" });
    for (const tab of [shop, device])
      await stands(tab, orders.under, { status: "unpaid", payments: [{ isRefunded: true }] });
    await buyer.collect(buyer.id);
    await buyer.shows("payments.payments.0", {
      status: "settled",
      refundOf: noteId,
      reference: orders.under.reference,
    });
    await buyer.shows("balance.amount", 80n);
  });
});

test("a wallet that executes pays a request once, is paid, and refunds", slow, async () => {
  const [wallet, other] = [await connectWallet(world, "private"), await world.newUser()];
  await wallet.collect(wallet.id);
  const ask = (tab, amount) =>
    tab.call("request.createPaymentRequest", { to: tab.id, assetId: world.assetId, amount });
  const [bill, invoice] = [await ask(other, 10n), await ask(wallet, 3n)];
  await wallet.render({ uri: bill.uri, orderUri: invoice.uri, paymentsOf: wallet.id });
  await other.render({ uri: invoice.uri, orderUri: bill.uri, autoFor: other.id });

  const { txId } = await wallet.commit("pay.pay", { from: wallet.id });
  await other.shows("order.status", "paid");
  await wallet.load();
  expect(await wallet.call("pay.pay", { from: wallet.id })).toMatchObject({ txId });
  await wallet.shows("pay", {
    isPaid: true,
    payment: { status: "sent", counterparty: other.id, reference: bill.reference, block: expect.any(Number) },
  });

  await other.commit("pay.pay", { from: other.id, recallHeight: 1 });
  await wallet.shows("order.status", "incoming");
  await wallet.collect(wallet.id);
  await wallet.shows("order", { status: "paid", payments: [{ counterparty: other.id }] });
  await wallet.commit("payments.refund", await wallet.read("order.payments.0.noteId"));
  await wallet.shows("order", { status: "unpaid", payments: [{ isRefunded: true }] });
  await other.shows("pay.payment.isRefunded", true);
  await other.shows("balance.amount", 10n);
});
