/** A chain that charges fees, behind a public deployment's limits. */

import { beforeAll, expect, test } from "vitest";
import { LINE } from "../../drivers/app";
import { faults, PUBLIC, SUBMIT } from "../support/relay";
import { eventually, failure, setUpWorld } from "../support/world";

const world = setUpWorld({ fee: 10, profile: PUBLIC });
let teller, miden, gold;

beforeAll(() => {
  ({
    teller,
    tokens: { MIDEN: miden, GOLD: gold },
  } = world);
  world.assetId = miden;
});

const pay = (to, assetId, amount) => world.bank.commit("send.send", { from: teller, to, assetId, amount });

test("results and simulations report the fee, sendAll holds it back, and one that cannot be paid is refused", async () => {
  const tab = await world.newUser();
  await pay(tab.id, gold, 50n);
  expect(await failure(tab.collect(tab.id))).toMatchObject({ code: "INSUFFICIENT_BALANCE" });
  await pay(tab.id, miden, 2000n);
  await tab.collect(tab.id, 2);
  const { fee: first } = await tab.read("consume.result");
  await tab.shows("balance.amount", 2000n - first);

  const payment = { from: tab.id, to: teller, assetId: gold, amount: 20n };
  const simulated = await tab.call("tools.simulateSend", payment);
  const sent = await tab.commit("send.send", payment);
  expect(sent).toMatchObject({ fee: simulated.fee, feeAssetId: miden });
  expect(sent.fee).toBeGreaterThanOrEqual(130n);
  const left = 2000n - first - sent.fee;
  await tab.shows("balance.amount", left);

  expect(
    await failure(tab.call("tools.payAsFee", { ...payment, assetId: miden, amount: sent.fee })),
  ).toMatchObject({
    code: "UNEXPECTED_EFFECT",
    message: expect.stringContaining(`take ${sent.fee} of ${miden}`),
  });

  const everything = { ...payment, assetId: miden, amount: left };
  expect(await failure(tab.call("send.send", everything))).toMatchObject({ code: "INSUFFICIENT_BALANCE" });
  if (LINE === "0.17")
    expect(await failure(tab.call("tools.simulateSend", everything))).toMatchObject({
      code: "INSUFFICIENT_BALANCE",
    });
  await tab.commit("send.send", { ...everything, amount: undefined, sendAll: true });
  await tab.shows("balance.amount", 0n);
  const fees = (await tab.read("activity.entries")).map(({ fee }) => fee);
  expect(fees).toEqual([await tab.read("send.result.fee"), sent.fee, first]);
});

test("with an external signer an unpayable fee causes no prompt, and a session is funded and swept clean", async () => {
  // A new account's first transaction lists all its storage, which is no change.
  const tab = await world.user({ funding: 1000n });
  await tab.call("tools.equipSigner");
  await tab.render({ signers: ["payer"] });
  await tab.shows("miden.signerAccountId", expect.any(String));
  tab.id = await tab.read("miden.signerAccountId");
  await pay(tab.id, miden, 3000n);
  await tab.collect(tab.id);
  await tab.shows("balance.amount", 3000n - (await tab.read("consume.result.fee")));
  const all = { from: tab.id, to: teller, assetId: miden, amount: await tab.read("balance.amount") };
  expect(await failure(tab.call("send.send", all))).toMatchObject({ code: "INSUFFICIENT_BALANCE" });
  expect(await tab.read("signing.prompts")).toBe(1);

  await tab.call("session.initialize");
  expect(await tab.call("session.sweep")).toMatchObject({ collected: true });
  await tab.shows("session.balance", 0n);
  await tab.commit("send.send", { ...all, amount: undefined, sendAll: true });
  expect(await tab.read("balance.amount")).toBeLessThan(30n);
});

test("a contract is refused without its fees, and a deployment cut off after paying them pays once", async () => {
  const tab = await world.newUser();
  await pay(tab.id, miden, 3000n);
  await tab.collect(tab.id);
  const held = 3000n - (await tab.read("consume.result.fee"));
  const options = { wallet: true, feeFunding: { from: tab.id, amount: 1000n }, idempotencyKey: "counter" };
  for (const [changes, field] of [
    [{ feeFunding: undefined }, "feeFunding"],
    [{ feeFunding: { from: tab.id, amount: 5n } }, "feeFunding"],
    [{ wallet: false }, "wallet"],
  ])
    expect(await failure(tab.call("deploy.deploy", { ...options, ...changes }))).toMatchObject({ field });
  expect(await tab.read("accounts.accounts")).toHaveLength(1);

  let isSubmitted = false;
  world.rpc.rules[SUBMIT] = (call) => faults.hangReply(call).then(() => (isSubmitted = true));
  tab.call("deploy.deploy", options).catch(() => {});
  await eventually(() => expect(isSubmitted).toBe(true));
  delete world.rpc.rules[SUBMIT];
  await tab.load();
  const { accountId, txId, fee } = await tab.commit("deploy.deploy", options);
  expect(await tab.call("deploy.deploy", options)).toMatchObject({ accountId, txId });
  const [{ fee: paid }, ...earlier] = await tab.read("activity.entries");
  expect(earlier).toHaveLength(1);
  await tab.shows("balance.amount", held - 1000n - paid);
  await tab.render({ accountId });
  await tab.shows("balance.amount", 1000n - fee);

  // The vault locks while the funding is proved, so the contract cannot sign.
  await tab.call("vault.protect", { password: "secret" });
  const second = { ...options, idempotencyKey: "second" };
  await tab.render({ accountId: tab.id });
  await tab.call("inject", { operation: "prove", hold: true });
  const deploying = failure(tab.call("deploy.deploy", second));
  await tab.shows("workers.faultReached", true);
  await tab.call("vault.lock");
  await tab.call("workers.release");
  const error = await deploying;
  expect(error).toMatchObject({
    code: "VAULT_LOCKED",
    outcome: "partial",
    transactionIds: [expect.any(String)],
  });
  await tab.call("vault.unlock", { password: "secret" });
  await tab.commit("deploy.deploy", second);
  await tab.shows("activity.entries", [{ transactionId: error.transactionIds[0] }, {}, {}]);
});

test("a session whose stake is still out keeps the fees for taking it back", async () => {
  const tab = await world.newUser({ assetId: gold, feeAssetId: miden });
  await pay(tab.id, miden, 5000n);
  await pay(tab.id, gold, 40n);
  await tab.collect(tab.id, 2);
  await tab.call("session.initialize");
  await tab.shows("session.isReady", true);
  const recallHeight = (await tab.read("sync.syncHeight")) + 150;
  const from = await tab.read("session.sessionAccountId");
  await tab.call("send.send", { from, to: teller, assetId: gold, amount: 30n, recallHeight });
  expect(await tab.call("session.sweep")).toMatchObject({
    assets: [{ assetId: gold, amount: 10n }, { assetId: miden }],
    outstanding: [{ opensAt: recallHeight }],
  });
  await eventually(
    async () => expect(await tab.read("sync.syncHeight")).toBeGreaterThan(recallHeight),
    400_000,
  );
  expect(await tab.call("session.sweep")).toMatchObject({ collected: true, outstanding: [] });
  await tab.shows("balance.amount", 40n);
}, 900_000);
