/** What Miden Wallet 1.13.3 does, met by an app that has no transport of its own. */
import { expect, test } from "vitest";
import { faults } from "../support/relay";
import { connectWallet, SILENT } from "../support/wallet";
import { eventually, setUpWorld } from "../support/world";

const world = setUpWorld();
const config = { noteTransportUrl: undefined };

test("a public account on chain pays privately through the wallet, and consumes a note that only the wallet has", async () => {
  const [tab, payee] = [await connectWallet(world, "public", SILENT, { config }), await world.fundedUser(0n)];
  await tab.collect(tab.id);
  await tab.shows("account.account", tab.id);
  await tab.shows("outbox.entries", []);
  const payment = { from: tab.id, to: payee.id, assetId: world.assetId, amount: 30n };

  // The second is asked for while the first, which this page executes, awaits its block.
  await tab.call("send.send", { ...payment, amount: 1n, noteType: "public" });
  await tab.call("standIn.answer", "wait");
  const paying = tab.commit("send.send", payment);
  const prompt = {
    pays: [{ to: payee.id, assets: [{ assetId: world.assetId, amount: 30n }] }],
    receives: [],
  };
  await tab.shows("outbox.entries.0", { status: "unconfirmed", prompt });
  await eventually(async () => expect(await tab.read("standIn.open.length")).toBe(1));
  await tab.call("standIn.answer", "approve");
  await tab.call("standIn.decide", true);
  await paying;
  await payee.collect(payee.id, 2);
  await payee.shows("balance.amount", 31n);

  const mint = { faucetId: world.assetId, targetAccountId: tab.id, amount: 5n, noteType: "private" };
  const { outputNoteIds: notes } = await world.bank.commit("mint.mint", mint);
  await tab.shows("notes.noteSummaries", expect.arrayContaining([expect.objectContaining({ id: notes[0] })]));
  await tab.commit("consume.consume", { accountId: tab.id, notes });
  await tab.shows("balance.amount", 74n);
  expect(await tab.prompts()).toEqual(["transaction", "sign", "transaction", "transaction"]);
});

test("a payment that nobody delivers is warned of, unless the app has asked for the hand-over", async () => {
  const [tab, payee] = [await world.user({ config }), await world.fundedUser(0n)];
  const from = await tab.newWallet();
  const mint = { faucetId: world.assetId, targetAccountId: from, amount: 5n, noteType: "public" };
  await world.bank.commit("mint.mint", mint);
  await tab.collect(from);
  const warnings = [];
  tab.page.on("console", (message) => message.type() === "warning" && warnings.push(message.text()));
  const payment = { from, to: payee.id, assetId: world.assetId, amount: 1n };
  await tab.call("send.send", { ...payment, handover: true });
  const [noteId] = (await tab.call("send.send", payment)).outputNoteIds;
  await eventually(() =>
    expect(warnings.filter((text) => text.includes("nobody delivers"))).toEqual([
      expect.stringContaining(noteId),
    ]),
  );
});

test("a switch of account while the wallet works subtracts its payment once", async () => {
  const [tab, payee] = [await connectWallet(world, "private", SILENT), await world.fundedUser(0n)];
  await tab.collect(tab.id);
  await tab.shows("outbox.entries", []);
  await tab.shows("balance", { amount: 100n, isEstimate: false });
  const other = await tab.call("standIn.addAccount");
  // The wallet's wait ends late, as it does for a private note, and the app's node says nothing meanwhile.
  await tab.page.evaluate(() => {
    const wait = window.midenWallet.waitForTransaction.bind(window.midenWallet);
    const held = new Promise((resolve) => (window.endWait = resolve));
    window.midenWallet.waitForTransaction = (ticket) => held.then(() => wait(ticket));
  });
  await tab.call("standIn.answer", "wait");
  const paying = tab.call("send.send", { from: tab.id, to: payee.id, assetId: world.assetId, amount: 30n });
  paying.catch(() => {});
  await tab.shows("standIn.open.length", 1);
  world.rpc.rules["*"] = faults.refuse;
  await tab.call("standIn.decide", true);
  await eventually(async () => {
    await tab.call("ask.ask", "assets");
    expect(await tab.read("balance.amount")).toBe(70n);
  });
  await tab.call("standIn.switchAccount", other);
  await tab.shows("signer.status", "disconnected");
  await tab.page.evaluate(() => window.endWait());
  await tab.shows("outbox.entries.0.status", "submitted");
  await tab.call("balance.refetch");
  await tab.shows("balance", { amount: 70n, isEstimate: true }, 5000);
  world.rpc.rules = {};
  await paying;
});
