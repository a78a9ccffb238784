/** Lost devices and second devices, on a real node and a real WebDAV server. */
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { newPhrase, walletSeedsOf } from "../../../src/values/phrase";
import { CALLS } from "../../drivers/app";
import { formsOf } from "../../memory-storage";
import { faults, SUBMIT } from "../support/relay";
import { connectWallet } from "../support/wallet";
import { startWebDav } from "../support/webdav";
import { eventually, failure, QUICK_DISCARD, setUpWorld } from "../support/world";

const world = setUpWorld();
const slow = { timeout: 1_800_000 };
let server;
beforeAll(async () => void (server = await startWebDav()));
afterAll(() => server.close());

const profile = (setup) =>
  world.emptyProfile({
    ...setup,
    config: { ...QUICK_DISCARD, recovery: { url: server.url }, ...setup?.config },
  });
const lose = (tab) => tab.page.context().close();

async function owner(amount, options) {
  const tab = await profile();
  const phrase = await tab.call("recovery.create");
  const id = await tab.newWallet(options);
  await world.fund(tab, id, amount);
  return Object.assign(tab, { id, phrase });
}

async function recovered({ id, phrase }, setup) {
  const tab = await profile({ accountId: id, ...setup });
  return Object.assign(tab, { id, phrase, result: await tab.call("recovery.recover", phrase) });
}

/** Each arms a fault that stops a call at that step for good, and gives what tells that it has struck. */
const atWorker = (fault) => async (tab) => {
  await tab.call("inject", { ...fault, hang: true });
  return () => tab.read("workers.faultReached");
};
const atServer = (relay, method, fault) => async () => {
  let hasStruck = false;
  world[relay].rules[method] = async (call) => void (await fault(call), (hasStruck = true));
  return () => hasStruck;
};
const STEPS = {
  proved: atWorker({ operation: "prove", after: true }),
  applied: atWorker({ operation: "apply", after: true }),
  async "saved, with no reply"(tab) {
    let hasStruck = false;
    await tab.page.route(`${server.url}/*-head`, async (route) => {
      const isSending = route.request().method() === "PUT" && (await tab.call("tools.isApplying"));
      if (!isSending) return route.continue();
      await route.fetch();
      hasStruck = true;
    });
    return () => hasStruck;
  },
  saved: atServer("rpc", SUBMIT, faults.hang),
  submitted: atServer("rpc", SUBMIT, faults.hangReply),
  delivering: atServer("transport", CALLS.sendNote, faults.hang),
};

describe("a profile that is deleted at each step (shared)", () => {
  let tab, payee, keys;
  let [held, paid, count] = [1000n, 0n, 0];
  beforeAll(async () => {
    [tab, payee] = [await owner(held), await world.newUser()];
    keys = await tab.call("clearKeys");
  }, slow.timeout);

  async function cutOff(step, begin, setup) {
    const hasStruck = await STEPS[step](tab);
    begin().catch(() => {});
    await eventually(async () => expect(await hasStruck()).toBe(true));
    await lose(tab);
    [world.rpc.rules, world.transport.rules] = [{}, {}];
    tab = await recovered(tab, setup);
    expect(tab.result).toMatchObject({ lockedAccountIds: [], behindAccountIds: [] });
  }
  const once = () => ({ idempotencyKey: `call ${++count}`, retryIfDiscarded: true });
  const settles = async () => {
    await tab.shows("outbox.entries", []);
    await tab.shows("balance", { amount: held, isLocked: false });
  };
  const steps = Object.keys(STEPS);
  const withoutDelivery = steps.slice(0, -1);

  test.each(steps)("a private send: %s", slow, async (step) => {
    const payment = {
      from: tab.id,
      to: payee.id,
      assetId: world.assetId,
      amount: 7n,
      noteType: "private",
      ...once(),
    };
    await cutOff(step, () => tab.call("send.send", payment));
    // What was sent is delivered without being asked for again.
    if (["submitted", "delivering"].includes(step)) await payee.shows("notes.consumableNotes.length", 1);
    await tab.commit("send.send", payment);
    [held, paid] = [held - 7n, paid + 7n];
    await settles();
    await payee.collect(payee.id);
    await payee.shows("balance.amount", paid);
  });

  test.each(withoutDelivery)("a consume: %s", slow, async (step) => {
    const { outputNoteIds: notes } = await world.bank.commit("mint.mint", {
      faucetId: world.assetId,
      targetAccountId: tab.id,
      amount: 3n,
      noteType: "private",
    });
    await tab.shows("notes.consumableNotes", notes);
    const call = { accountId: tab.id, notes, ...once() };
    await tab.shows("recovery.status", "saved");
    // The new device has the note from the backup alone.
    await cutOff(step, () => tab.call("consume.consume", call), { config: { noteTransportUrl: undefined } });
    await tab.commit("consume.consume", call);
    held += 3n;
    await settles();
    await tab.load({ config: { noteTransportUrl: world.transport.url } });
  });

  test.each(withoutDelivery)("a claim: %s", slow, async (step) => {
    const call = { from: tab.id, assetId: world.assetId, amount: 5n, ...once() };
    await cutOff(step, () => tab.call("createClaim.createClaim", call));
    const { code } = await tab.commit("createClaim.createClaim", call);
    [held, paid] = [held - 5n, paid + 5n];
    await settles();
    await payee.render({ code });
    await payee.shows("claim.status", "open");
    await payee.commit("claim.claim", { accountId: payee.id });
    await payee.shows("balance.amount", paid);
  });

  test.each(steps)("a session's funding: %s", slow, async (step) => {
    await cutOff(step, () => tab.call("session.initialize"));
    // Of a funding that was not saved, nothing is known.
    const isSaved = !["proved", "applied"].includes(step);
    await tab.shows("session.isFundingUnknown", !isSaved);
    // One that was never sent fails when it expires, or is made again if it had expired before the session resumed.
    const hasEnded = async () =>
      (await tab.read("session.isReady")) || (await tab.read("session.error"))?.code === "FUNDING_FAILED";
    if (isSaved) await eventually(async () => expect(await hasEnded()).toBe(true));
    await tab.call(isSaved ? "session.initialize" : "session.topUp");
    await tab.shows("session", { isReady: true, balance: 40n });
    await tab.shows("balance.amount", held - 40n);
    await tab.call("session.sweep");
    await tab.call("session.reset");
    await settles();
  });

  test(
    "a private payment that nobody took is recalled, and an offer's private payback is found",
    slow,
    async () => {
      const recallHeight = (await tab.read("sync.syncHeight")) + 5;
      const payment = { from: tab.id, to: await world.bank.newWallet(), assetId: world.assetId, amount: 9n };
      await cutOff("submitted", () =>
        tab.call("send.send", { ...payment, noteType: "private", recallHeight }),
      );
      await tab.collect(tab.id);
      await settles();

      const gem = await world.newFaucet(world.bank, "GEM");
      await world.fund(payee, payee.id, 8n, gem);
      const { tag, outputNoteIds: notes } = await tab.commit("swap.swap", {
        accountId: tab.id,
        offeredFaucetId: world.assetId,
        offeredAmount: 5n,
        requestedFaucetId: gem,
        requestedAmount: 8n,
        noteType: "public",
        paybackNoteType: "private",
      });
      await lose(tab);
      await payee.call("tags.addTag", tag);
      await payee.call("rescan.rescan");
      await payee.commit("consume.consume", { accountId: payee.id, notes });
      tab = await recovered(tab, { assetId: gem });
      await tab.collect(tab.id);
      await tab.shows("balance.amount", 8n);
    },
  );

  test("the server's files have no key, id or phrase, and a wrong phrase changes nothing", slow, async () => {
    await tab.shows("recovery.status", "saved");
    await lose(tab);
    const files = server.files();
    const text = [...files].map(([name, bytes]) => name + bytes.toString("latin1")).join();
    const hex = [...keys, tab.id, payee.id, world.assetId].map((each) =>
      Buffer.from(each.replace("0x", ""), "hex"),
    );
    expect(keys).toHaveLength(1);
    expect([...hex, tab.phrase].flatMap(formsOf).filter((form) => text.includes(form))).toEqual([]);
    const stranger = await profile();
    expect(await failure(stranger.call("recovery.recover", newPhrase()))).toMatchObject({
      code: "ACCOUNT_NOT_FOUND",
    });
    await stranger.shows("recovery.status", "none");
    await stranger.shows("accounts.accounts", []);
    expect(server.files()).toEqual(files);
  });
});

test(
  "two devices take turns, and when they race, a key pays once and neither is left locked",
  slow,
  async () => {
    const [first, payee] = [await owner(100n), await world.newUser()];
    const second = await recovered(first);
    const payment = (amount, more) => ({
      from: first.id,
      to: payee.id,
      assetId: world.assetId,
      amount,
      ...more,
    });
    const both = (amount) =>
      Promise.all([first, second].map((tab) => tab.shows("balance", { amount, isLocked: false })));
    for (const tab of [first, second, first]) await tab.call("send.send", payment(1n));
    await both(97n);

    const twice = await Promise.all(
      [first, second].map((tab) => tab.call("send.send", payment(10n, { idempotencyKey: "rent" }))),
    );
    expect(twice[0].txId).toBe(twice[1].txId);
    await both(87n);

    const rivals = await Promise.allSettled(
      [first, second].map((tab) => tab.call("send.send", payment(20n))),
    );
    for (const { reason } of rivals)
      if (reason) expect(reason).toMatchObject({ code: "TRANSACTION_REFUSED", outcome: "unpaid" });
    const left = 87n - 20n * BigInt(rivals.filter(({ value }) => value).length);
    await both(left);

    // Keys come to a device whose vault is locked, and wait there.
    await second.call("vault.protect", { password: "open sesame" });
    await second.call("vault.lock");
    const savings = await first.call("createWallet.createWallet", { authScheme: "ecdsa" });
    await first.commit("send.send", payment(4n, { to: savings }));
    await second.shows("accounts.accounts.length", 2);
    expect(await second.call("clearKeys")).toEqual([]);
    await second.call("vault.unlock", { password: "open sesame" });
    await second.collect(savings);
    await first.render({ accountId: savings });
    await first.shows("balance.amount", 4n);
    await payee.shows("notes.consumableNotes.length", 4 + rivals.filter(({ value }) => value).length);
    for (const tab of [first, second]) await tab.shows("recovery", { status: "saved", error: null });
  },
);

test(
  "a stale storage can only withhold: the user is told which accounts, and a device that has more mends it",
  slow,
  async () => {
    const first = await owner(100n);
    const open = await first.newWallet({ storageMode: "public" });
    await world.fund(first, open, 50n);
    await first.shows("recovery.status", "saved");
    const old = server.files();
    const { id: to } = await world.newUser();
    for (const from of [first.id, open])
      await first.commit("send.send", { from, to, assetId: world.assetId, amount: 1n });
    await first.shows("recovery.status", "saved");
    await first.page.goto("about:blank");
    for (const name of server.files().keys()) rmSync(join(server.folder, name));
    for (const [name, bytes] of old) writeFileSync(join(server.folder, name), bytes);

    const second = await recovered(first);
    expect(second.result).toMatchObject({
      lockedAccountIds: [first.id],
      behindAccountIds: [first.id, open].sort(),
    });
    await second.shows("recovery", { status: "behind", lockedAccountIds: [first.id] });
    await first.load();
    await second.shows("balance", { amount: 99n, isLocked: false });
    await second.shows("recovery.status", "saved");
  },
);

test(
  "the phrase alone finds public wallets of either scheme, and a seed's error names its real cause",
  slow,
  async () => {
    const first = await owner(10n);
    await first.newWallet({ storageMode: "public" });
    const wallets = [
      await first.newWallet({ storageMode: "public" }),
      await first.newWallet({ storageMode: "public", authScheme: "falcon" }),
    ];
    for (const id of wallets) await world.fund(first, id, 20n);
    await lose(first);

    const second = await recovered(first, { config: { recovery: undefined } });
    expect(second.result).toMatchObject({
      accountIds: [first.id, ...wallets].sort(),
      lockedAccountIds: [first.id],
    });
    await second.commit("send.send", {
      from: wallets[0],
      to: wallets[1],
      assetId: world.assetId,
      amount: 1n,
    });
    await second.render({ accountId: wallets[1] });
    await second.shows("balance.amount", 20n);

    const [third, seedAt] = [await world.emptyProfile(), await walletSeedsOf(first.phrase)];
    const refusal = (seed) => failure(third.call("importAccount.importAccount", { type: "seed", seed }));
    expect(await refusal(seedAt("public", 1))).toMatchObject({
      field: "authScheme",
      message: expect.stringContaining('"ecdsa"'),
    });
    expect(await refusal(seedAt("private", 0))).toMatchObject({
      field: "seed",
      message: expect.stringContaining("is private"),
    });
    expect((await refusal(seedAt("public", 9))).message).toMatch(/not on this chain/);
  },
);

test(
  "a wallet is asked only once its job is saved, and is not asked again from a new store",
  slow,
  async () => {
    const config = { recovery: { url: server.url } };
    const [tab, payee] = [await connectWallet(world, "private", {}, { config }), await world.fundedUser(0n)];
    const phrase = await tab.call("recovery.create");
    await tab.collect(tab.id);
    const payment = {
      from: tab.id,
      to: payee.id,
      assetId: world.assetId,
      amount: 7n,
      idempotencyKey: "rent",
    };
    await tab.page.route(`${server.url}/*`, (route) => route.abort());
    expect(await failure(tab.call("send.send", payment))).toMatchObject({
      code: "RECOVERY_FAILED",
      outcome: "unpaid",
    });
    expect(await tab.prompts()).toHaveLength(1);
    await tab.page.unrouteAll();
    const { txId } = await tab.commit("send.send", payment);
    await tab.shows("recovery.status", "saved");

    await tab.load({ config: { storeName: "new device" } });
    await tab.shows("miden.signerAccountId", tab.id);
    await tab.shows("recovery.status", "none");
    await tab.call("recovery.recover", phrase);
    expect(await tab.call("send.send", payment)).toMatchObject({ txId });
    await payee.collect(payee.id);
    await payee.shows("balance.amount", 7n);
    expect(await tab.call("standIn.balance", world.assetId)).toBe(93n);
  },
);
