/** Typed notes, packages, claims and activity, between profiles. */
import { expect, test } from "vitest";
import { startChain } from "../../../scripts/local-node";
import { CALLS, HAS_NETWORK_ACCOUNTS } from "../../drivers/app";
import { SUBMIT } from "../support/relay";
import { eventually, failure, QUICK_DISCARD, setUpWorld } from "../support/world";

const world = setUpWorld();
const gold = (amount) => ({ assetId: world.assetId, amount });

test("a typed note with every codec round-trips, in public and in private, and look-alikes stay out", async () => {
  const [sender, reader] = [await world.fundedUser(10n), await world.fundedUser(0n, { typed: true })];
  const inputs = { seal: [1n, 2n, 3n, 2n ** 63n], owner: sender.id, count: 7n, open: true };
  await reader.call("tags.addTag", 77);
  await sender.call("tools.sendLookAlikes", sender.id, reader.id, inputs);
  await sender.commit("parcel.sendNote", { from: sender.id, to: reader.id, inputs, assets: [gold(5n)] });
  await reader.shows("parcels.notes", [{ inputs, amount: 5n }]);
  await sender.commit("parcel.sendNote", {
    from: sender.id,
    tag: 77,
    inputs: { ...inputs, open: false },
    noteType: "public",
  });
  await reader.shows("parcels.notes", [{ inputs }, { inputs: { open: false }, assets: [] }]);
  await reader.shows("stream.notes.length", 4);
  const note = await reader.read("parcels.notes.0.id");
  await reader.commit("consume.consume", {
    accountId: reader.id,
    notes: [{ note, args: { guess: 7n, sure: true } }],
  });
  await reader.shows("balance.amount", 5n);
});

test.runIf(HAS_NETWORK_ACCOUNTS)(
  "a package's component is deployed as a network account, and another user's package note changes its storage",
  async () => {
    const [author, visitor] = [await world.user(), await world.fundedUser(0n)];
    const { accountId, txId } = await author.call("tools.withPackage", "deployContract", {
      auth: "none",
      storageMode: "network",
    });
    await author.call("waits.waitForCommit", txId, { timeoutMs: 60_000 });
    await visitor.call("tools.withPackage", "sendNote", {
      from: visitor.id,
      to: accountId,
      networkTarget: true,
      inputs: { by: 10n },
    });
    await eventually(
      async () =>
        expect(
          await visitor.call("tools.withPackage", "readContract", { accountId, procedure: "get_total" }),
        ).toBe(10n),
      120_000,
    );
  },
);

test("ten merged sends with an external signer cause at most two prompts, and each reaches another profile once", async () => {
  const [payer, payee] = [await world.fundedUser(10n, { signers: ["merger"] }), await world.fundedUser(0n)];
  const [before, marks] = [
    await payer.read("signing.prompts"),
    Array.from({ length: 10 }, (_, at) => BigInt(at + 1)),
  ];
  await payer.call(
    "tools.sendAtOnce",
    marks.map((at) => ({
      from: payer.id,
      to: payee.id,
      ...gold(1n),
      noteType: "public",
      attachment: [at],
      merge: true,
    })),
  );
  await eventually(async () => {
    const attachments = (await payee.read("stream.notes")).map(({ attachment }) => attachment);
    expect(attachments.sort(([a], [b]) => Number(a - b))).toEqual(marks.map((at) => [at, 0n, 0n, 0n]));
  });
  expect((await payer.read("signing.prompts")) - before).toBeLessThanOrEqual(2);
});

/** Holds each submission until `count` of them are there, so that all were proved against an open claim. */
function startTogether(count) {
  const held = [];
  world.rpc.rules[SUBMIT] = async ({ pass }) => {
    await new Promise((resolve) => held.push(resolve) >= count && held.forEach((release) => release()));
    (await pass())();
  };
}

test.each(["another claim", "a cancel"])(
  "a claim that races %s is paid once, and the loser is told why",
  async (rival) => {
    const sender = await world.fundedUser(25n);
    const mail = world.transport.count(CALLS.sendNote);
    const { code, noteId } = await sender.call("createClaim.createClaim", { from: sender.id, ...gold(25n) });
    await sender.load();
    await sender.shows("claims.claims", [{ code, status: "open" }]);
    const takers = [];
    for (const pasted of [`https://app.example/#claim=${code}`, code.replace(/.{30}/g, "$& \n")].slice(
      0,
      rival === "a cancel" ? 1 : 2,
    )) {
      const tab = await world.user({ code: pasted });
      await tab.shows("claim", { status: "open", assets: [{ amount: 25n, symbol: "GOLD" }] });
      takers.push(Object.assign(tab, { id: await tab.newWallet() }));
    }
    startTogether(2);
    const racers = [...takers, sender].slice(0, 2);
    const outcomes = await Promise.allSettled(
      racers.map((tab) =>
        tab === sender ? tab.call("claims.cancel", noteId) : tab.call("claim.claim", { accountId: tab.id }),
      ),
    );
    expect(outcomes.flatMap(({ reason }) => reason ?? [])).toMatchObject([
      { code: "NOTE_ALREADY_CONSUMED", message: expect.stringContaining("claim is closed") },
    ]);
    for (const [at, tab] of racers.entries()) {
      await tab.shows("outbox.entries", []);
      await tab.shows("balance", { amount: outcomes[at].value ? 25n : 0n, isLocked: false });
    }
    await Promise.all([
      sender.shows("claims.claims.0.status", "closed"),
      takers[0].shows("claim.status", "closed"),
    ]);
    expect(world.transport.count(CALLS.sendNote)).toBe(mail);
  },
);

test("a balance and an activity show before the WASM, but not another signer's or chain's, and that chain refuses a code", async ({
  onTestFinished,
}) => {
  const tab = await world.fundedUser(100n, { signers: ["early"] });
  const { code } = await tab.commit("createClaim.createClaim", { from: tab.id, ...gold(1n) });
  await tab.shows("activity.entries.length", 2);
  // A key signer of the test app waits for the SDK, so the store is named directly.
  await tab.page.context().route("**/*.wasm", () => {});
  const reopen = (storeName) => tab.load({ signers: undefined, config: { storeName } }, { ready: false });
  await reopen("early");
  await tab.shows("balance", { amount: 99n, symbol: "GOLD", isLoading: false });
  await tab.shows("activity.entries", [{ assetsOut: [{ amount: 1n, symbol: "GOLD" }] }, { kind: "consume" }]);
  expect(await tab.read("miden.isReady")).toBe(false);

  const other = await startChain();
  onTestFinished(other.stop);
  async function expectNothingEarly(storeName) {
    const asked = world.rpc.count("GetBlockHeaderByNumber");
    await reopen(storeName);
    await eventually(() => expect(world.rpc.count("GetBlockHeaderByNumber")).toBeGreaterThan(asked));
    await tab.page.waitForTimeout(1000);
    expect((await tab.read("seen")).filter(({ amount }) => amount)).toEqual([]);
  }
  await expectNothingEarly("someone-else");
  world.rpc.upstream = other.rpcUrl;
  await expectNothingEarly("early");

  const stranger = await world.emptyProfile({ code });
  await stranger.shows("claim.error", {
    code: "INVALID_CLAIM",
    message: expect.stringContaining("another chain"),
  });
});

test("after a mint, a consume, a send, a swap and a discarded send, each account's activity adds up to its balance", async () => {
  const [alice, bob] = [await world.fundedUser(100n, { config: QUICK_DISCARD }), await world.fundedUser(0n)];
  const gem = await world.newFaucet(world.bank, "GEM");
  await world.fund(bob, bob.id, 50n, gem);
  await alice.commit("send.send", { from: alice.id, to: bob.id, ...gold(30n) });
  await bob.collect(bob.id);
  const { tag } = await alice.commit("swap.swap", {
    accountId: alice.id,
    offeredFaucetId: world.assetId,
    offeredAmount: 5n,
    requestedFaucetId: gem,
    requestedAmount: 8n,
  });
  await bob.call("tags.addTag", tag);
  await bob.collect(bob.id);
  await alice.collect(alice.id);
  world.rpc.loseNext();
  expect(await failure(alice.call("send.send", { from: alice.id, to: bob.id, ...gold(9n) }))).toMatchObject({
    code: "TRANSACTION_DISCARDED",
  });
  await alice.shows("activity.entries", [
    { status: "discarded" },
    { kind: "consume" },
    { kind: "swap" },
    { kind: "send", counterparties: [bob.id] },
    { kind: "consume" },
  ]);
  await bob.shows("activity.entries.length", 3);

  for (const tab of [alice, bob]) {
    const entries = (await tab.read("activity.entries")).filter(({ status }) => status === "committed");
    const sum = (side, id) =>
      entries
        .flatMap((entry) => entry[side])
        .reduce((total, { assetId, amount }) => total + (assetId === id ? amount : 0n), 0n);
    const assets = await tab.read("account.assets");
    expect(assets).toHaveLength(2);
    for (const { assetId, amount } of assets)
      expect(sum("assetsIn", assetId) - sum("assetsOut", assetId)).toBe(amount);
  }
});
