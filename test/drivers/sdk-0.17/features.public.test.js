/** What only a node with the builder of network transactions shows, under the rules of the public networks. */
import { expect, test } from "vitest";
import { eventually, failure, setUpWorld } from "../../browser/support/world";

const world = setUpWorld();
/** The builder proves with the slower hash. */
const BUILDER_MS = 400_000;

const held = async (tab, symbol) =>
  (await tab.read("account.assets")).find((asset) => asset.symbol === symbol)?.amount ?? 0n;

test("a token's texts come from the chain, without the links that are not safe", async () => {
  const tab = await world.fundedUser(1n);
  await tab.shows("metadata.all", [
    {
      name: "Gold",
      description: "It can be bridged.",
      logoUri: "https://example.com/gold.png",
      link: "https://example.com/gold",
    },
  ]);
  await tab.render({ assetId: world.tokens.GEM });
  await tab.shows("metadata.all", [
    { name: "<b>Gem</b>", description: "<img src=x>", logoUri: undefined, link: undefined },
  ]);
});

test("an order is filled by two takers in parts and then cancelled, and the three balances add up", async () => {
  const { GOLD, GEM } = world.tokens;
  const pair = { offeredFaucetId: GOLD, requestedFaucetId: GEM };
  const maker = await world.fundedUser(100n, { pair });
  const takers = [await world.newUser({ pair }), await world.newUser({ pair })];
  for (const taker of takers) {
    await world.fund(taker, taker.id, 50n, GEM);
    await taker.call("tags.addTag", await taker.call("tools.pswapTag", { ...pair, noteType: "public" }));
  }
  const { orderId } = await maker.commit("orders.pswapCreate", {
    accountId: maker.id,
    ...pair,
    offeredAmount: 90n,
    requestedAmount: 60n,
    noteType: "public",
    paybackNoteType: "private",
  });
  let left = 60n;
  for (const [at, fillAmount] of [20n, 11n].entries()) {
    const taker = takers[at];
    await taker.shows("book.orders", [{ orderId, requested: { amount: left, symbol: "GEM" } }]);
    const note = await taker.read("book.orders.0.noteId");
    await taker.commit("orders.pswapConsume", { accountId: taker.id, note, fillAmount });
    left -= fillAmount;
  }
  await maker.load();
  await maker.shows("lineages.lineages", [{ status: "open", offeredLeft: 44n, requestedLeft: 29n }]);
  await maker.commit("orders.pswapCancelByOrder", { orderId });
  await maker.collect(maker.id, 2);
  await maker.shows("lineages.lineages", [
    { status: "cancelled", fills: takers.map(({ id }) => ({ taker: id })) },
  ]);
  await takers[0].shows("book.orders", []);
  const all = (symbol) => Promise.all([maker, ...takers].map((tab) => held(tab, symbol)));
  await eventually(async () =>
    expect([await all("GOLD"), await all("GEM")]).toEqual([
      [54n, 30n, 16n],
      [31n, 30n, 39n],
    ]),
  );
});

test("the node increments a network counter for its price, and says why it cannot run a note", async () => {
  const { MIDEN } = world.tokens;
  const tab = await world.fundedUser(0n, { assetId: MIDEN });
  const deployed = await tab.commit("tools.deployNetworkCounter", {
    price: 400n,
    feeFunding: { from: tab.id, amount: 1000n },
  });
  const target = deployed.accountId;
  await tab.render({ contractId: target });
  const before = await tab.read("balance.amount");
  const sending = (isWanted, amount) => ({
    accountId: tab.id,
    target,
    inputs: { isWanted },
    maxOut: [{ assetId: MIDEN, amount }],
  });
  expect(await failure(tab.call("tools.sendIncrement", sending(true, 399n)))).toMatchObject({
    code: "UNEXPECTED_EFFECT",
    field: "maxOut",
  });
  const { fee } = await tab.commit("tools.sendIncrement", sending(true, 400n));
  await tab.shows("balance.amount", before - 400n - fee);
  await tab.shows("networkNote.noteStatus", "consumed", BUILDER_MS);
  await tab.shows("count.data", 1n);

  await tab.commit("tools.sendIncrement", sending(false, 400n));
  await tab.shows(
    "networkNote",
    { noteStatus: "pending", reason: expect.stringMatching(/assert/i) },
    BUILDER_MS,
  );
  expect(await tab.read("count.data")).toBe(1n);
});

test("the bridge consumes a bridge-out, and what it would leave is not sent", async () => {
  const { GOLD, GEM } = world.tokens;
  const tab = await world.fundedUser(100n);
  const out = {
    from: tab.id,
    bridgeAccount: world.chain.bridgeAccount,
    assetId: GOLD,
    amount: 30n,
    destinationNetwork: 0,
    destinationAddress: "0x5aAeb6053F3E94C9b9A09f33669435E7Ef1BeAed",
    idempotencyKey: "out",
  };
  for (const [changes, field] of [
    [{ assetId: GEM }, "assetId"],
    [{ destinationNetwork: 77 }, "destinationNetwork"],
    [{ bridgeAccount: GOLD }, "bridgeAccount"],
  ])
    expect(await failure(tab.call("bridge.bridge", { ...out, ...changes }))).toMatchObject({ field });
  const { noteId, txId } = await tab.commit("bridge.bridge", out);
  await tab.load({ networkNoteId: noteId });
  expect(await tab.call("bridge.bridge", out)).toMatchObject({ noteId, txId });
  await tab.shows("bridge.noteStatus", "consumed", BUILDER_MS);
  await tab.shows("followed.status", "consumed");
  await tab.shows("balance.amount", 70n);
  await tab.call("importAccount.importAccount", { type: "id", accountId: out.bridgeAccount });
  await tab.render({ accountId: out.bridgeAccount });
  await tab.shows("balance.amount", 30n);
});
