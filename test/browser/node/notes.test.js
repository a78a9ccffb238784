import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { isUp } from "../../../src/platform/transport";
import { decodeMessage } from "../../../src/platform/grpc";
import { CALLS, HAS_NETWORK_ACCOUNTS, isAccount, LINE, noteScriptOf, remoteTransport } from "../../drivers";
import { faults } from "../support/relay";
import { eventually, failure, setUpWorld } from "../support/world";

const world = setUpWorld();

async function letBlocksPass(tab, blocks) {
  const height = await tab.read("sync.syncHeight");
  await eventually(async () =>
    expect(await tab.read("sync.syncHeight")).toBeGreaterThanOrEqual(height + blocks),
  );
}

describe("private notes", () => {
  test("one delivered 30 blocks late is consumed, without naming it to the node; sync goes on without the transport", async () => {
    const [alice, bob] = [await world.fundedUser(100n), await world.fundedUser(0n)];
    world.transport.rules["*"] = faults.refuse;
    const { privateNotes } = await alice.commit("send.send", {
      from: alice.id,
      to: bob.id,
      assetId: world.assetId,
      amount: 30n,
    });
    expect(privateNotes).toMatchObject([{ status: "pending" }]);
    await letBlocksPass(bob, 30);
    expect(await bob.read("sync.error")).toBeNull();
    const askedById = world.rpc.count("GetNotesById");
    world.transport.rules = {};
    await alice.call("outbox.retry");
    await bob.collect(bob.id);
    await bob.shows("balance.amount", 30n);
    expect(world.rpc.count("GetNotesById")).toBe(askedById);
  });

  // The 0.17 transport takes only notes that are in a block.
  test.runIf(LINE === "0.13")(
    "one comes through 20 MB of junk under its tag, on an 8 Mbit/s line",
    async () => {
      const [alice, bob] = [await world.fundedUser(100n), await world.fundedUser(0n)];
      const transport = remoteTransport(world.transport.upstream);
      expect(await isUp(transport)).toBe(true);
      world.transport.rules[CALLS.sendNote] = async ({ body, pass }) => {
        delete world.transport.rules[CALLS.sendNote];
        const [header] = decodeMessage(decodeMessage(body.subarray(5))(1)[0])(1);
        for (let junk = 0; junk < 40; junk++)
          await transport.send({
            header: Uint8Array.from(header).fill(junk, 0, 32),
            details: new Uint8Array(500_000),
          });
        (await pass())();
      };
      world.transport.rules.FetchNotes = faults.refuse;
      await alice.commit("send.send", { from: alice.id, to: bob.id, assetId: world.assetId, amount: 30n });
      await alice.shows("outbox.entries", []);
      world.transport.rules.FetchNotes = async ({ response, pass }) => {
        const { headers, bytes } = await pass();
        response.writeHead(200, { ...headers, connection: "close" });
        for (let at = 0; at < bytes.length && !response.destroyed; at += 100_000) {
          response.write(bytes.subarray(at, at + 100_000));
          await sleep(100);
        }
        response.end();
      };
      await bob.shows("notes.consumableNotes.length", 1, 120_000);
      world.transport.rules = {};
    },
  );

  test("several that are fetched together keep the chain's order, although blocks pass between their imports", async () => {
    const [alice, bob] = [await world.fundedUser(100n), await world.fundedUser(0n)];
    await bob.render({ streamFor: bob.id });
    const amounts = [1n, 2n, 3n, 4n, 5n];
    const payment = { from: alice.id, to: bob.id, assetId: world.assetId, merge: true };
    world.transport.rules.FetchNotes = faults.refuse;
    const sent = await alice.call(
      "tools.sendAtOnce",
      amounts.map((amount) => ({ ...payment, amount })),
    );
    await alice.shows("outbox.entries", []);
    world.rpc.rules.SyncNotes = async ({ pass }) => {
      await sleep(1500);
      (await pass())();
    };
    world.transport.rules = {};
    await bob.shows("stream.notes", Array(amounts.length).fill({}));
    const made = sent.map(({ outputNoteIds: [id] }, at) => ({ id, assets: [{ amount: amounts[at] }] }));
    for (const note of made) note.place = await alice.call("tools.placeOfSent", note.id);
    made.sort(({ place: a }, { place: b }) => a.block - b.block || a.index - b.index);
    expect(await bob.read("stream.notes")).toMatchObject(made.map(({ id, assets }) => ({ id, assets })));
  });

  test("with no transport it is handed over as a file, 10 blocks late and twice", async () => {
    const [alice, bob] = [await world.fundedUser(100n), await world.fundedUser(0n)];
    await alice.load({ config: { noteTransportUrl: undefined } });
    const {
      privateNotes,
      outputNoteIds: [noteId],
    } = await alice.call("send.send", { from: alice.id, to: bob.id, assetId: world.assetId, amount: 30n });
    const early = await alice.call("files.exportNote", noteId);
    expect(privateNotes).toEqual([{ noteId, status: "handover" }]);
    await alice.shows("outbox.entries", [{ noteId, status: "handover", recipient: bob.id }]);
    await letBlocksPass(bob, 10);
    for (const file of [early, await alice.call("files.exportNote", noteId)])
      expect(await bob.call("files.importNote", file)).toBe(noteId);
    await bob.collect(bob.id);
    await bob.shows("balance.amount", 30n);
    await alice.shows("outbox.entries", []);
  });

  test("the SDK's own client reads what we send, and we read what it sends", async () => {
    const { rpcUrl, noteTransportUrl } = world.chain;
    const [alice, bob] = [await world.fundedUser(100n), await world.fundedUser(0n)];
    const payment = { from: alice.id, assetId: world.assetId, amount: 1n };
    const ours = await alice.commit("send.send", {
      ...payment,
      to: await alice.call("tools.plainClient", rpcUrl, noteTransportUrl),
    });
    await alice.shows("outbox.entries", []);
    expect(await alice.call("tools.plainReceive")).toEqual(ours.outputNoteIds);

    await alice.render({ config: { ...alice.setup.config, noteTransportUrl: undefined } });
    const theirs = await alice.commit("send.send", { ...payment, to: bob.id });
    await alice.call(
      "tools.plainDeliver",
      await alice.call("files.exportNote", theirs.outputNoteIds[0]),
      bob.id,
    );
    await bob.shows("notes.consumableNotes", theirs.outputNoteIds);
  });
});

test("a large store misses nothing, although on 0.13 it keeps its waiting notes from the SDK's sync", async () => {
  const [alice, bob] = [await world.fundedUser(100n), await world.fundedUser(0n)];
  const { accountId: contractId } = await alice.commit("deploy.deploy", { auth: "none" });
  for (let count = 0; count < 32; count++)
    await bob.call("createWallet.createWallet", { authScheme: "ecdsa" });
  await bob.render({ contractId });
  await bob.shows("count.data", 0n);
  const payment = { from: alice.id, to: bob.id, assetId: world.assetId, amount: 1n };

  const { outputNoteIds: notes } = await alice.commit("send.send", { ...payment, recallHeight: 1 });
  await bob.shows("notes.consumableNotes", notes);
  // Only the note's nullifier tells Bob of this.
  // The check for it fails, on 0.13 after the store has moved past that block, and the tab closes.
  world.rpc.rules.SyncNullifiers = faults.refuse;
  await alice.call("consume.consume", { accountId: alice.id, notes, skipSync: true });
  const height = await alice.read("sync.syncHeight");
  await eventually(async () => {
    expect(await failure(bob.call("miden.sync"))).toMatchObject({ code: "NODE_UNREACHABLE" });
    if (LINE === "0.13") expect(await bob.call("miden.client.getSyncHeight")).toBeGreaterThan(height + 15);
  });
  expect(await bob.read("notes.consumableNotes")).toEqual(notes);
  await bob.load();
  world.rpc.rules = {};
  await bob.shows("notes.consumableNotes", []);
  expect(
    await bob.page.evaluate(
      async (id) => (await window.app.miden.client.getInputNote(id)).isConsumed(),
      notes[0],
    ),
  ).toBe(true);
  await alice.call("miden.sync");
  await alice.commit("write.write", { accountId: contractId, procedure: "increment_count" });
  await bob.shows("count.data", 1n);
  const locked = await alice.commit("send.send", {
    ...payment,
    timelockHeight: (await alice.read("sync.syncHeight")) + 25,
  });
  await bob.shows("notes.consumableNotes", locked.outputNoteIds);
  const shown = await bob.read("sync.syncHeight");
  expect(await bob.call("miden.client.getSyncHeight")).toBeGreaterThanOrEqual(shown);
});

test("a wallet restored from its seed finds its earlier notes with a rescan", async () => {
  const seed = new Uint8Array(32).fill(9);
  const first = await world.user();
  const accountId = await first.newWallet({ storageMode: "public", initSeed: seed });
  await world.fund(first, accountId, 10n);
  for (const noteType of ["public", "private", "public"]) {
    await world.bank.commit("mint.mint", {
      faucetId: world.assetId,
      targetAccountId: accountId,
      amount: 1n,
      noteType,
    });
  }
  const second = await world.user({ accountId });
  await second.call("miden.sync");
  await second.call("importAccount.importAccount", { type: "seed", seed, authScheme: "ecdsa" });
  const pages = await second.page.evaluate(async () => {
    const blocks = [];
    await window.app.rescan.rescan({ fromBlock: 0, onProgress: ({ block }) => blocks.push(block) });
    return blocks;
  });
  // A page of 0.13 ends at each block that has a note.
  expect(new Set(pages).size).toBeGreaterThanOrEqual(LINE === "0.13" ? 4 : 1);
  await eventually(async () => expect(await second.read("notes.consumableNotes")).toHaveLength(3));
  await second.collect(accountId, 3);
  await second.shows("balance.amount", 13n);
});

test("a note whose script never ends does not keep its recipient from transacting", async () => {
  const victim = await world.fundedUser(0n);
  const from = await world.bank.call("createWallet.createWallet", { authScheme: "ecdsa" });
  const endless = noteScriptOf(`${isAccount(victim.id)} while.true push.1 end`);
  await world.bank.call("tools.sendScript", from, victim.id, endless);
  await eventually(async () => expect(await victim.read("notes.notes")).toHaveLength(1));
  await world.fund(victim, victim.id, 5n);
  await victim.shows("balance.amount", 5n);
  await victim.shows("notes", { consumableNotes: [], error: null });
  expect(await victim.read("workers.terminated")).toBeGreaterThan(0);
});

test.runIf(HAS_NETWORK_ACCOUNTS)("the node consumes notes that are sent to a network account", async () => {
  const tab = await world.fundedUser(100n);
  const { accountId: contractId } = await tab.commit("deploy.deploy", {
    auth: "none",
    storageMode: "network",
    wallet: true,
  });
  await tab.render({ contractId, accountId: contractId });
  await tab.commit("send.send", {
    from: tab.id,
    to: contractId,
    assetId: world.assetId,
    amount: 7n,
    networkTarget: true,
  });
  await tab.shows("balance.amount", 7n, 120_000);
  const code = noteScriptOf(
    "call.counter_contract::increment_count",
    "use external_contract::counter_contract",
  );
  await tab.call("tools.sendScript", tab.id, contractId, code, true);
  await tab.shows("count.data", 1n, 120_000);
});
