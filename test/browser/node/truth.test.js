/** What an app is told about money, where it takes a node or a second device to show. */
import { beforeAll, describe, expect, test } from "vitest";
import { faults } from "../support/relay";
import { failure, QUICK_DISCARD, setUpWorld } from "../support/world";

const world = setUpWorld();
const STORE = "MidenClientDB_mcst";

describe("a payer and a payee (shared)", () => {
  let payer, payee;
  const terms = (amount, options) => ({ from: payer.id, assetId: world.assetId, amount, ...options });
  const pay = (amount, options) => terms(amount, { to: payee.id, ...options });
  async function secondDevice(tab, setup) {
    const other = await world.user({ accountId: tab.id, config: QUICK_DISCARD, ...setup });
    await other.call("files.importStore", await tab.call("files.exportStore"), STORE);
    return other;
  }

  beforeAll(async () => {
    payer = await world.user({ config: QUICK_DISCARD });
    payer.id = await payer.newWallet({ storageMode: "public" });
    await world.fund(payer, payer.id, 1000n);
    payee = await world.newUser();
  });

  test("a claim gives its code although the provider changes its store at the submission", async () => {
    const { code } = await payer.call(
      "tools.atStage",
      "submitting",
      ["switchStore", "other"],
      "createClaim.createClaim",
      terms(30n),
    );
    await payer.shows("accounts.accounts", []);
    await payee.render({ code });
    await payee.shows("claim", { status: "open", assets: [{ amount: 30n }] });
    await payer.render();
    await payer.shows("claims.claims", [{ code }]);
    await payer.shows("backup.changedAccountIds", [payer.id]);
    await payee.commit("claim.claim", { accountId: payee.id });
    await payer.shows("backup.changedAccountIds", []);
  });

  test("a claim's note under another tag does not open it", async () => {
    // The claim is made and lost, which leaves its code and its note's details.
    const lost = world.rpc.loseNext();
    const creating = failure(payer.call("createClaim.createClaim", terms(5n)));
    await lost;
    await payer.shows("claims.claims.0", { status: "pending" });
    const { code, noteId } = await payer.read("claims.claims.0");
    const file = await payer.call("files.exportNote", noteId);
    await creating;
    const { txId } = await payer.call("tools.sendUnderTag", payer.id, file, 7);
    await payer.call("waits.waitForCommit", txId, { timeoutMs: 60_000 });
    await payee.render({ code });
    await payee.shows("claim", { status: "pending", noteId });
  });

  test("a spent payment says whether it was recalled, or taken on the payee's other device", async () => {
    await payee.render({ code: undefined, spentFor: payee.id });
    const send = [11n, 12n].map((amount) => pay(amount, { recallHeight: 1, noteType: "public" }));
    const {
      outputNoteIds: [recalled, taken],
    } = await payer.commit("batch.batch", { accountId: payer.id, send });
    await payee.shows("notes.consumableNotes.length", 2);
    await payer.commit("consume.consume", { accountId: payer.id, notes: [recalled] });
    await (await secondDevice(payee)).commit("consume.consume", { accountId: payee.id, notes: [taken] });
    await payee.shows(
      "spent.notes",
      expect.arrayContaining([
        expect.objectContaining({ id: recalled, to: payee.id, recallHeight: 1, consumedBy: null }),
        expect.objectContaining({ id: taken, consumedBy: payee.id }),
      ]),
    );
  });

  test("a restore that leaves an account locked is no clean backup, nor is a new one", async () => {
    const other = await secondDevice(payee);
    await other.shows("balance.isLocked", true);
    await other.call("files.exportStore");
    await other.call("backup.refetch");
    await other.shows("backup", { changedAccountIds: [payee.id], lockedAccountIds: [payee.id] });
  });

  test("another device's discarded attempt does not unsay this one's payment of the same key", async () => {
    const other = await secondDevice(payer);
    const payment = pay(20n, { idempotencyKey: "order/1", noteType: "public" });
    const lost = world.rpc.loseNext();
    const discarded = failure(other.call("send.send", payment));
    await lost;
    const { txId } = await payer.commit("send.send", payment);
    expect(await discarded).toMatchObject({ code: "TRANSACTION_DISCARDED" });
    const [theirs, ours] = [await other.call("files.exportStore"), await payer.call("files.exportStore")];
    for (const [tab, backup] of [
      [payer, theirs],
      [other, ours],
    ]) {
      await tab.call("files.importStore", backup, STORE, { merge: true });
      expect(await tab.call("send.send", { ...payment, retryIfDiscarded: true })).toMatchObject({ txId });
    }
  });

  test("another tab lists a send whose page is reloaded during its proof", async () => {
    const watcher = await payer.another();
    await payer.call("inject", { operation: "prove", hold: true });
    payer.call("send.send", pay(9n)).catch(() => {});
    await payer.shows("workers.faultReached", true);
    await watcher.call("interrupted.refetch");
    expect(await watcher.read("interrupted.calls")).toEqual([]);
    await payer.load();
    for (const tab of [watcher, payer])
      await tab.shows("interrupted.calls", [{ action: "send", to: payee.id, assets: [{ amount: 9n }] }]);
    await payer.call("interrupted.dismiss", await payer.read("interrupted.calls.0.id"));
    await watcher.shows("interrupted.calls", []);
  });
});

test("a balance is never shown in base units while the node has yet to give its decimals", async () => {
  const assetId = await world.bank.call("createFaucet.createFaucet", {
    tokenSymbol: "FINE",
    decimals: 6,
    maxSupply: 10n ** 12n,
    storageMode: "public",
    authScheme: "ecdsa",
  });
  const holder = await world.newUser();
  await world.fund(holder, holder.id, 1_500_000n, assetId);
  const file = await holder.call("files.exportAccount", holder.id);

  const tab = await world.user();
  // The two protocols send an id's first element in opposite orders.
  const prefix = Buffer.from(assetId.slice(2, 18), "hex");
  const isAboutToken = ({ body }) => body.includes(prefix) || body.includes(prefix.toReversed());
  world.rpc.rules.GetAccount = async (call) =>
    isAboutToken(call) ? faults.refuse(call) : (await call.pass())();
  await tab.call("importAccount.importAccount", { type: "file", file });
  await tab.render({ accountId: holder.id, assetId });
  await expect
    .poll(() => tab.read("balance"), { timeout: 60_000 })
    .toMatchObject({ amount: 1_500_000n, isLoading: true });
  world.rpc.rules = {};
  await tab.shows("balance", { formatted: "1.5", decimals: 6 });
  expect((await tab.read("seen")).map(({ formatted }) => formatted)).not.toContain("1500000");
});
