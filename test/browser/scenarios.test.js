/** These run on the sandbox, and on a real node under a public one's limits. */
import { expect, test } from "vitest";
import { loneWord, LINE } from "../drivers/app";
import { PUBLIC } from "./support/relay";
import { eventually, failure, isPublic, setUpWorld } from "./support/world";

// A 0.17 node proves a transaction of its own to collect each fee, which takes several times as long.
const world = setUpWorld({ fee: LINE === "0.13" ? 10 : 0, profile: PUBLIC });

test("receive, send in public and in private, and swap, between two users", async () => {
  const { assetId, bank } = world;
  const [alice, bob] = [await world.fundedUser(100n), await world.fundedUser(0n)];
  await alice.shows("balance", { amount: 100n, symbol: "GOLD", decimals: 0 });
  for (const [noteType, amount] of [
    ["public", 10n],
    ["private", 20n],
  ]) {
    await alice.commit("send.send", {
      from: alice.id,
      to: bob.id,
      assetId,
      amount,
      noteType,
      attachment: [1, 2, 3, 4, 5],
    });
  }
  await bob.shows("notes.consumableNoteSummaries", [
    { assets: [{ amount: 10n }] },
    { assets: [{ amount: 20n }] },
  ]);
  await bob.collect(bob.id, 2);
  await Promise.all([alice.shows("balance.amount", 70n), bob.shows("balance.amount", 30n)]);

  const gem = await world.newFaucet(bank, "GEM");
  await world.fund(bob, bob.id, 50n, gem);
  for (const noteType of ["private", "public"]) {
    const offer = {
      offeredFaucetId: assetId,
      offeredAmount: 5n,
      requestedFaucetId: gem,
      requestedAmount: 8n,
    };
    const { tag } = await alice.commit("swap.swap", {
      accountId: alice.id,
      ...offer,
      noteType,
      paybackNoteType: noteType,
    });
    await bob.call("tags.addTag", tag);
    await bob.call("rescan.rescan");
    await bob.collect(bob.id);
    // Until it has synced, the maker still lists its own offer.
    await alice.call("miden.sync");
    await alice.collect(alice.id);
  }
  await Promise.all([alice.shows("balance.amount", 60n), bob.shows("balance.amount", 40n)]);
  for (const tab of [alice, bob]) await tab.render({ assetId: gem });
  await Promise.all([alice.shows("balance.amount", 16n), bob.shows("balance.amount", 34n)]);
});

test("two tabs send from one account at once: both commit, and both show the final balance", async () => {
  const first = await world.fundedUser(100n);
  const second = await first.another({ config: { autoSyncInterval: 0 } });
  const to = await world.bank.call("createWallet.createWallet", { authScheme: "ecdsa" });
  await Promise.all(
    [first, second].map((tab) =>
      tab.commit("send.send", { from: first.id, to, assetId: world.assetId, amount: 10n }),
    ),
  );
  for (const tab of [first, second]) await tab.shows("balance.amount", 80n);
  await first.load();
  await first.shows("balance.amount", 80n);
});

// Two proofs of the SDK at once, beside the node's own, outlast the 20 blocks of the public profile.
test.skipIf(isPublic)(
  "a sync finishes during a Falcon proof, another account proves beside it, and an abort stops its worker",
  async () => {
    const tab = await world.fundedUser(10n, { config: { prover: "local" } });
    const slow = await tab.call("createWallet.createWallet", { authScheme: "falcon" });
    const { outputNoteIds: notes } = await tab.commit("batch.batch", {
      accountId: tab.id,
      send: [{ to: slow, assetId: world.assetId, amount: 1n }, ...world.feesFor(slow, 1000n)],
    });
    const consuming = tab.page.evaluate(
      (options) =>
        window.app.consume
          .consume({ ...options, signal: (window.stopper = new AbortController()).signal })
          .catch((error) => error.code),
      { accountId: slow, notes },
    );
    await tab.shows("consume.stage", "proving");
    await tab.call("miden.sync");
    await tab.commit("send.send", { from: tab.id, to: slow, assetId: world.assetId, amount: 1n });
    expect(await tab.read("consume.stage")).toBe("proving");
    const terminated = await tab.read("workers.terminated");
    await tab.page.evaluate(() => window.stopper.abort());
    expect(await consuming).toBe("ABORTED");
    expect(await tab.read("workers.terminated")).toBe(terminated + 1);
  },
);

test("a second user sees a counter change without a reload", async () => {
  const [author, reader] = [await world.fundedUser(0n), await world.fundedUser(0n)];
  const { accountId: contractId } = await author.commit("deploy.deploy", {
    auth: "none",
    wallet: true,
    storage: { scores: [[reader.id, 7]] },
    feeFunding: { from: author.id, amount: 2000n },
  });
  await reader.render({ contractId });
  await reader.shows("count.data", 0n);
  for (let round = 0; round < 2; round++)
    await author.commit("write.write", { accountId: contractId, procedure: "increment_count" });
  await reader.shows("count.data", 2n);
  await reader.shows("stored.value", loneWord(2n));
  expect(await reader.call("tools.foreignCount", reader.id, contractId)).toBe(2n);
  expect(await reader.call("tools.foreignScore", reader.id, contractId)).toBe(7n);
  await reader.commit("write.write", { accountId: contractId, procedure: "increment_count" });
  await reader.shows("count.data", 3n);
});

test.each([undefined, "a password"])(
  "export, import into an empty profile, reload, spend (password: %s)",
  async (password) => {
    const owner = await world.fundedUser(100n);
    const dump = await owner.call("files.exportStore", { password });
    const restored = await world.emptyProfile({ accountId: owner.id });
    const store = await restored.call("miden.client.storeIdentifier");
    // A damaged row can make the SDK panic, which must not take the client down.
    const damaged = JSON.parse(await owner.call("miden.client.exportStore"));
    damaged.transactionScripts = [];
    expect(await failure(restored.call("files.importStore", JSON.stringify(damaged), store))).toMatchObject({
      code: "INVALID_BACKUP",
    });
    await restored.page.evaluate(
      ([text, ...rest]) => window.app.files.importStore(new File([text], "backup.json"), ...rest),
      [dump, store, { password }],
    );
    await restored.shows("balance.amount", 100n);
    await restored.load();
    const to = await restored.call("createWallet.createWallet", { authScheme: "ecdsa" });
    await restored.commit("send.send", { from: owner.id, to, assetId: world.assetId, amount: 1n });
    await restored.shows("balance.amount", 99n);
  },
);

test("a session plays five moves fired at once, in order, with one prompt to fund and one to collect", async () => {
  const player = await world.fundedUser(100n, { signers: ["player"], feeAssetId: world.tokens?.MIDEN });
  const opponent = await world.fundedUser(0n);
  await opponent.render({ streamFor: opponent.id });
  const before = await player.read("signing.prompts");
  await player.call("session.initialize");
  await player.shows("session", { step: "ready", balance: 40n });
  const from = await player.read("session.sessionAccountId");
  const moves = [1n, 2n, 3n, 4n, 5n];
  await player.call(
    "tools.sendAtOnce",
    moves.map((move) => ({ from, to: opponent.id, assetId: world.assetId, amount: 1n, attachment: [move] })),
  );
  await eventually(async () =>
    expect((await opponent.read("stream.notes")).map(({ attachment }) => attachment[0])).toEqual(moves),
  );
  expect(await player.read("signing.prompts")).toBe(before + 1);

  await opponent.collect(opponent.id, 5);
  await opponent.commit("send.send", { from: opponent.id, to: from, assetId: world.assetId, amount: 3n });
  await player.call("waits.waitForConsumableNotes", { accountId: from });
  const { assets, collected } = await player.call("session.sweep");
  expect(assets.filter(({ assetId }) => assetId !== world.tokens?.MIDEN)).toMatchObject([{ amount: 38n }]);
  expect(collected).toBe(true);
  await player.shows("balance.amount", 98n);
  expect(await player.read("signing.prompts")).toBe(before + 2);
});
