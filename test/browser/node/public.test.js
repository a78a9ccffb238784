/** A long chain, behind a public deployment's limits. */
import { expect, test } from "vitest";
import { CALLS, LINE } from "../../drivers/app";
import { answerGrpc, faults, PUBLIC, tagsIn } from "../support/relay";
import { eventually, failure, setUpWorld } from "../support/world";

const world = setUpWorld({ profile: PUBLIC });
const QUIET = { config: { autoSyncInterval: 0 } };
const mint = (to, options) =>
  world.bank.commit("mint.mint", {
    faucetId: world.assetId,
    targetAccountId: to,
    amount: 1n,
    noteType: "public",
    ...options,
  });

test("a wallet that was away catches up and rescans under a limit that one sync passes, and shows its progress", async () => {
  const [away, reader] = [await world.fundedUser(0n, QUIET), await world.user(QUIET)];
  const { accountId: contractId } = await reader.commit("deploy.deploy", { auth: "none" });
  const caller = await reader.newWallet();
  const file = await away.call("files.exportAccount", away.id);
  const leftAt = await reader.read("sync.syncHeight");
  for (let paid = 0; paid < 7; paid++) await mint(away.id);

  world.rpc.profile = { burst: 3, perSecond: 2 };
  const syncing = away.call("miden.sync");
  // One page of 0.17 holds all these blocks.
  if (LINE === "0.13")
    await eventually(async () => {
      const { block, tip } = await away.read("sync.progress");
      expect(block).toBeLessThan(tip);
    });
  await syncing;
  await away.shows("notes.consumableNotes.length", 7);
  await away.shows("sync", { progress: null, error: null });
  expect(await away.call("rescan.rescan")).toMatchObject({ found: 0 });
  expect(world.rpc.refused).toBeGreaterThan(0);
  world.rpc.profile = PUBLIC;

  // The faucet has been in seven blocks. A new store that watches it asks for none of them.
  const before = world.rpc.count(CALLS.sync);
  const fresh = await world.emptyProfile(QUIET, { ready: false });
  await fresh.call("importAccount.importAccount", { type: "id", accountId: world.assetId });
  await fresh.call("miden.sync");
  expect(world.rpc.count(CALLS.sync) - before).toBeLessThan(6);
  await fresh.call("importAccount.importAccount", { type: "file", file });
  await fresh.render({ accountId: away.id });
  await fresh.call("miden.sync");
  await fresh.shows("notes.consumableNotes.length", 7);

  await eventually(async () => {
    await world.bank.call("miden.sync");
    expect(await world.bank.read("sync.syncHeight")).toBeGreaterThan(leftAt + 60);
  }, 120_000);
  expect(await reader.call("tools.foreignCount", caller, contractId, { skipSync: true })).toBe(0n);
});

test("every gRPC status is NODE_UNREACHABLE, on a first start and in a sync, and passes by itself", async () => {
  const tab = await world.emptyProfile(QUIET);
  await tab.call("miden.sync");
  for (let status = 1; status <= 16; status++) {
    world.rpc.rules["*"] = ({ response }) => answerGrpc(response, { status });
    expect([status, (await failure(tab.call("miden.sync"))).code]).toEqual([status, "NODE_UNREACHABLE"]);
    await tab.load({ config: { storeName: `status-${status}` } }, { ready: false });
    await tab.shows("miden.error.code", "NODE_UNREACHABLE");
    world.rpc.rules = {};
    await tab.shows("miden", { isReady: true, error: null });
    await tab.call("miden.sync");
  }
});

test("one fetch serves all tags, split at 128, and a failing one shows", async () => {
  const tab = await world.fundedUser(0n, QUIET);
  await mint(tab.id, { noteType: "private" });
  await tab.call("waits.waitForConsumableNotes", { accountId: tab.id, timeoutMs: 60_000 });
  await tab.page.evaluate(async () => {
    for (let tag = 1; tag <= 130; tag++) await window.app.tags.addTag(tag);
  });
  for (let round = 0; round < 4; round++) await tab.call("miden.sync");
  const fetched = [];
  world.transport.rules.FetchNotes = async ({ body, pass }) => fetched.push(tagsIn(body)) && (await pass())();
  await tab.call("miden.sync");
  await eventually(() => expect(fetched.toSorted((a, b) => b - a)).toEqual([128, 3]));

  world.transport.rules.FetchNotes = faults.refuse;
  await eventually(async () => {
    await tab.call("miden.sync");
    expect(await tab.read("sync")).toMatchObject({
      error: null,
      transportError: { code: "TRANSPORT_FAILED" },
    });
  });
  world.transport.rules = {};
  await tab.call("miden.sync");
  await tab.shows("sync.transportError", null);
});

test("a recall that loses to a consume is told so, and pays nothing", async () => {
  const [sender, recipient] = [await world.fundedUser(10n, QUIET), await world.fundedUser(0n)];
  const { outputNoteIds: notes } = await sender.commit("send.send", {
    from: sender.id,
    to: recipient.id,
    assetId: world.assetId,
    amount: 4n,
    recallHeight: 1,
  });
  await sender.call("waits.waitForConsumableNotes", { accountId: sender.id, timeoutMs: 60_000 });
  await recipient.collect(recipient.id);
  const recall = sender.call("consume.consume", { accountId: sender.id, notes, skipSync: true });
  expect(await failure(recall)).toMatchObject({ code: "NOTE_ALREADY_CONSUMED" });
  await sender.shows("balance", { amount: 6n, isLocked: false });
});
