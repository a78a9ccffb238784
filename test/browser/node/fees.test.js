/** A chain that charges fees, behind a public deployment's limits. */
import { readFileSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { PUBLIC } from "../support/relay";
import { failure, setUpWorld } from "../support/world";

const world = setUpWorld({ fee: 10, profile: PUBLIC });
let teller, miden, gold;

/** Genesis funds a Falcon wallet. It pays an ECDSA one once, and that one pays everybody. */
beforeAll(async () => {
  const { bank } = world;
  const file = new Uint8Array(readFileSync(world.chain.fundedWallet));
  const from = await bank.call("importAccount.importAccount", { type: "file", file });
  await bank.render({ accountId: from });
  await bank.shows("account.assets", [{ symbol: expect.any(String) }, { symbol: expect.any(String) }]);
  const assets = await bank.read("account.assets");
  [miden, gold] = ["MIDEN", "GOLD"].map((name) => assets.find(({ symbol }) => symbol === name).assetId);
  world.assetId = miden;
  teller = await bank.newWallet();
  await bank.commit("batch.batch", {
    accountId: from,
    send: [miden, gold].map((assetId) => ({ to: teller, assetId, amount: 100_000n })),
  });
  await bank.collect(teller, 2);
});

const pay = (to, assetId, amount) => world.bank.commit("send.send", { from: teller, to, assetId, amount });

test("results and simulations report the fee, sendAll holds it back, and one that cannot be paid is refused", async () => {
  const tab = await world.fundedUser(0n);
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

  const everything = { ...payment, assetId: miden, amount: left };
  expect(await failure(tab.call("send.send", everything))).toMatchObject({ code: "INSUFFICIENT_BALANCE" });
  await tab.commit("send.send", { ...everything, amount: undefined, sendAll: true });
  await tab.shows("balance.amount", 0n);
  const fees = (await tab.read("activity.entries")).map(({ fee }) => fee);
  expect(fees).toEqual([await tab.read("send.result.fee"), sent.fee, first]);
});

test("with an external signer an unpayable fee causes no prompt, and a session is funded and swept clean", async () => {
  const tab = await world.fundedUser(0n, { signers: ["payer"], funding: 1000n });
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
