/** Old files, second devices and lost submissions: the chain decides. */
import { expect, test } from "vitest";
import { CALLS, LINE } from "../../drivers/app";
import { answerGrpc, faults, SUBMIT } from "../support/relay";
import { eventually, failure, QUICK_DISCARD, setUpWorld } from "../support/world";

const world = setUpWorld();
const STORE = "MidenClientDB_mcst";

async function payer(storageMode, config = QUICK_DISCARD) {
  const tab = await world.user({ config });
  tab.id = await tab.newWallet({ storageMode });
  await world.fund(tab, tab.id, 100n);
  const bob = await world.fundedUser(0n);
  return { tab, bob, payment: { from: tab.id, to: bob.id, assetId: world.assetId, amount: 30n } };
}

async function deviceWith(file, accountId) {
  const device = await world.user({ accountId, config: QUICK_DISCARD });
  await device.call("miden.sync");
  await device.call("importAccount.importAccount", { type: "file", file });
  return device;
}

/** Starts a send whose every submission is lost, and resolves once the first has been. */
async function loseSubmission(tab, payment) {
  const lost = world.rpc.loseNext();
  const outcome = failure(tab.call("send.send", payment));
  await lost;
  await tab.shows("outbox.entries.0.status", "unconfirmed");
  return { outcome };
}

test("an old file of a public wallet catches up, and so does a device whose submission was lost while another paid", async () => {
  const { tab, payment } = await payer("public", {});
  const file = await tab.call("files.exportAccount", tab.id);
  await tab.commit("send.send", payment);
  const other = await deviceWith(file, tab.id);
  await other.shows("balance", { amount: 70n, isLocked: false });

  const { outcome } = await loseSubmission(tab, { ...payment, amount: 5n });
  await other.commit("send.send", { ...payment, amount: 10n });
  expect(await outcome).toMatchObject({ code: "TRANSACTION_DISCARDED" });
  await tab.shows("balance.amount", 60n);
  await tab.commit("send.send", payment);
  await other.shows("balance.amount", 30n);
});

test("an old file of a private wallet says that it is locked before anyone sends, and a newer file unlocks it", async () => {
  const { tab, payment } = await payer("private");
  const file = await tab.call("files.exportAccount", tab.id);
  await tab.commit("send.send", payment);
  const other = await deviceWith(file, tab.id);
  await other.shows("balance.isLocked", true);
  await other.shows("account.isLocked", true);
  expect(await failure(other.call("send.send", { ...payment, amount: 101n }))).toMatchObject({
    code: "ACCOUNT_LOCKED",
  });

  await other.call("importAccount.importAccount", {
    type: "file",
    file: await tab.call("files.exportAccount", tab.id),
  });
  await other.shows("balance", { amount: 70n, isLocked: false });
  await other.commit("send.send", payment);
  await tab.shows("balance.isLocked", true);
});

test("a file exported while a send is undecided fits whichever way that goes", async () => {
  const { tab, payment } = await payer("private");
  const { outcome } = await loseSubmission(tab, payment);
  const file = await tab.call("files.exportAccount", tab.id);
  expect(await outcome).toMatchObject({ code: "TRANSACTION_DISCARDED" });
  await tab.call("importAccount.importAccount", { type: "file", file });
  const other = await deviceWith(file, tab.id);
  for (const device of [tab, other]) await device.shows("balance", { amount: 100n, isLocked: false });

  // This time the request is only slow, and the file is imported before it arrives.
  await tab.load({ config: { discardAfterBlocks: 200 } });
  const held = [];
  world.rpc.rules[SUBMIT] = (call) => (held.push(call.pass), call.response.destroy());
  const sending = tab.call("send.send", { ...payment, amount: 1n });
  await eventually(() => expect(held.length).toBeGreaterThan(0));
  await other.call("importAccount.importAccount", {
    type: "file",
    file: await tab.call("files.exportAccount", tab.id),
  });
  await other.shows("balance", { amount: 100n, isLocked: false });
  world.rpc.rules = {};
  await sending;
  await other.shows("balance", { amount: 99n, isLocked: false });
  await other.commit("send.send", payment);
});

test("restoring an old backup keeps the newer state, the open delivery, the waiting notes and the keys that were used", async () => {
  const { tab, bob, payment } = await payer("private");
  const dump = await tab.call("files.exportStore");
  const extra = await tab.call("createWallet.createWallet", { authScheme: "ecdsa" });
  for (const targetAccountId of [tab.id, extra])
    await world.bank.commit("mint.mint", { faucetId: world.assetId, targetAccountId, amount: 5n });
  await tab.call("waits.waitForConsumableNotes", { accountId: extra, timeoutMs: 60_000 });
  world.transport.rules["*"] = faults.refuse;
  const { txId } = await tab.commit("send.send", { ...payment, idempotencyKey: "rent" });

  expect(await tab.call("files.importStore", dump, STORE, { merge: true })).toMatchObject({ leftOut: [] });
  await tab.collect(extra);
  expect(await tab.call("files.importStore", dump, STORE)).toEqual({
    leftOut: [extra],
    savedStoreId: expect.any(String),
  });
  await tab.shows("balance", { amount: 70n, isLocked: false });
  expect(await tab.call("send.send", { ...payment, idempotencyKey: "rent" })).toMatchObject({
    txId,
    privateNotes: [{ status: "pending" }],
  });
  await tab.collect(tab.id);
  await tab.shows("balance.amount", 75n);

  world.transport.rules = {};
  await tab.call("outbox.retry");
  await bob.collect(bob.id);
  await bob.shows("balance.amount", 30n);
});

test("a restore during an undecided consume keeps its journal entry, and gives the note back", async () => {
  const { tab } = await payer("private");
  const dump = await tab.call("files.exportStore");
  await world.bank.commit("mint.mint", { faucetId: world.assetId, targetAccountId: tab.id, amount: 5n });
  const notes = await tab.call("waits.waitForConsumableNotes", { accountId: tab.id, timeoutMs: 60_000 });
  world.transport.rules["*"] = faults.refuse;
  const lost = world.rpc.loseNext();
  tab.call("consume.consume", { accountId: tab.id, notes }).catch(() => {});
  await lost;
  await tab.load();
  await tab.call("files.importStore", dump, STORE, { skipSync: true });
  await tab.shows("outbox.entries", [{ status: "unconfirmed" }]);
  await tab.shows("outbox.entries", []);
  await tab.shows("balance.amount", 100n);
  await tab.collect(tab.id);
  await tab.shows("balance.amount", 105n);
});

test("the same proof submitted again after SUBMISSION_UNKNOWN succeeds, and pays once", async () => {
  const { tab, payment } = await payer("private");
  await tab.call("tools.proveSend", payment);
  world.rpc.rules[SUBMIT] = (call) => ((world.rpc.rules = { "*": faults.refuse }), faults.dropReply(call));
  expect(await failure(tab.call("tools.submitProof"))).toMatchObject({ code: "SUBMISSION_UNKNOWN" });
  world.rpc.rules = {};
  for (let round = 0; round < 2; round++) await tab.call("tools.submitProof");
  await tab.shows("outbox.entries", []);
  await tab.shows("balance.amount", 70n);
  expect((await tab.read("statuses")).map(([, status]) => status)).toEqual(["committed", "committed"]);
});

test("a refusal decides nothing: a repeat that is refused has paid, and one that the chain never shows has not", async () => {
  const { tab, payment } = await payer("private");
  const { outputNoteIds: notes } = await world.bank.commit("mint.mint", {
    faucetId: world.assetId,
    targetAccountId: tab.id,
    amount: 5n,
  });
  await tab.call("waits.waitForConsumableNotes", { accountId: tab.id, timeoutMs: 60_000 });
  // The browser repeats the request, and the node names only the nullifier.
  world.rpc.rules[SUBMIT] = async ({ pass }) => (await pass(), (await pass())());
  await tab.call("consume.consume", { accountId: tab.id, notes });
  await tab.shows("balance.amount", 105n);

  const submissions = world.rpc.count(SUBMIT);
  world.rpc.rules[SUBMIT] = ({ response }) => answerGrpc(response, { status: 3 });
  const keyed = { ...payment, idempotencyKey: "refused" };
  for (let round = 0; round < 2; round++)
    expect(await failure(tab.call("send.send", keyed))).toMatchObject({ code: "TRANSACTION_REFUSED" });
  expect(world.rpc.count(SUBMIT)).toBe(submissions + 1);
  await tab.shows("balance.amount", 105n);
});

test("a node that refuses connections for 1.5 s gets the same proof again", async () => {
  const { tab, payment } = await payer("private", {});
  world.rpc.rules[SUBMIT] = (call) => {
    world.rpc.rules = { "*": faults.refuse };
    setTimeout(() => (world.rpc.rules = {}), 1500);
    faults.refuse(call);
  };
  const proofs = (await tab.read("workers.proofs")).length;
  await tab.commit("send.send", payment);
  await tab.shows("balance.amount", 70n);
  expect(await tab.read("workers.proofs")).toHaveLength(proofs + 1);
});

test.each(["send", "consume"])(
  "a discarded %s has expired, so the node refuses it when it does arrive",
  async (kind) => {
    const { tab, bob, payment } = await payer("private");
    const notes =
      kind === "consume" && (await tab.commit("send.send", { ...payment, to: tab.id })).outputNoteIds;
    let release;
    world.rpc.rules[SUBMIT] = ({ response, pass }) => ((release = pass), response.destroy());
    const error = await failure(
      notes ? tab.call("consume.consume", { accountId: tab.id, notes }) : tab.call("send.send", payment),
    );
    expect(error.code).toBe("TRANSACTION_DISCARDED");
    expect(decodeURIComponent((await release()).headers["grpc-message"])).toMatch(/expired/);
    await tab.shows("balance.amount", notes ? 70n : 100n);
    await bob.shows("notes.notes", []);
  },
);

test("a transaction whose expiry was used up, or nearly, by a slow start is made again, and one on a stale store allows for that", async () => {
  const { tab, payment } = await payer("private", { ...QUICK_DISCARD, autoSyncInterval: 0 });
  const letBlocksPass = async (blocks) => {
    const height = async () => (await world.bank.call("miden.sync"), world.bank.read("sync.syncHeight"));
    const start = await tab.read("sync.syncHeight");
    await eventually(async () => expect(await height()).toBeGreaterThanOrEqual(start + blocks));
  };
  await letBlocksPass(30);
  const proofs = (await tab.read("workers.proofs")).length;
  await tab.commit("send.send", { ...payment, skipSync: true });
  expect(await tab.read("workers.proofs")).toHaveLength(proofs + 1);

  // The expiry is 24 blocks.
  for (const blocks of [30, 15]) {
    const before = (await tab.read("workers.proofs")).length;
    await tab.call("inject", { operation: "prove", hold: true });
    const sending = tab.commit("send.send", payment);
    await tab.shows("workers.faultReached", true);
    await letBlocksPass(blocks);
    await tab.call("workers.release");
    await sending;
    expect(await tab.read("workers.proofs")).toHaveLength(before + 2);
  }
  await tab.shows("balance.amount", 10n);
});

test("with a signer that takes keys and no transport, a payment to a watched account is to be handed over", async () => {
  const watched = await world.user();
  const to = await watched.newWallet({ storageMode: "public" });
  await world.fund(watched, to, 1n);
  const tab = await world.fundedUser(100n, { signers: ["keeper"] });
  await tab.load({ config: { noteTransportUrl: undefined } });
  await tab.call("importAccount.importAccount", { type: "id", accountId: to });
  const own = await tab.call("createWallet.createWallet", { authScheme: "ecdsa" });
  const statusOf = async (recipient) =>
    (await tab.call("send.send", { from: tab.id, to: recipient, assetId: world.assetId, amount: 1n }))
      .privateNotes[0].status;
  expect([await statusOf(to), await statusOf(own)]).toEqual(["handover", "delivered"]);
});

// A 0.17 sync has no pages that could be cut short like this.
test.runIf(LINE === "0.13")(
  "a note file from before the commit imports while its block is the store's newest",
  async () => {
    const [alice, bob] = [
      await world.fundedUser(100n),
      await world.fundedUser(0n, { config: { autoSyncInterval: 0 } }),
    ];
    await alice.load({ config: { noteTransportUrl: undefined, autoSyncInterval: 0 } });
    const {
      txId,
      outputNoteIds: [noteId],
    } = await alice.call("send.send", { from: alice.id, to: bob.id, assetId: world.assetId, amount: 30n });
    const file = await alice.call("files.exportNote", noteId);
    await alice.call("waits.waitForCommit", txId, { timeoutMs: 60_000 });

    // The node's first page ends at the note's block. It is passed off as the tip, a fixed32 after the frame's header.
    const block = await alice.page.evaluate(
      async (id) => (await window.app.miden.client.getOutputNote(id)).inclusionProof().location().blockNum(),
      noteId,
    );
    world.rpc.rules[CALLS.sync] = async ({ pass }) => {
      const relay = await pass();
      relay.bytes.writeUInt32LE(block, 6);
      relay();
    };
    await alice.page.close();
    await bob.call("miden.sync");
    world.rpc.rules = {};
    await bob.shows("sync.syncHeight", block);
    await bob.call("files.importNote", file);
    await bob.collect(bob.id);
    await bob.shows("balance.amount", 30n);
  },
);

test("a reload during a top-up collects it, and a hidden tab retries a delivery", async () => {
  const { tab, bob, payment } = await payer("private", {});
  await tab.call("session.initialize");
  let isPaid = false;
  world.rpc.rules[SUBMIT] = (call) => faults.hangReply(call).then(() => (isPaid = true));
  tab.call("session.topUp").catch(() => {});
  await eventually(() => expect(isPaid).toBe(true));
  world.rpc.rules = {};
  await tab.load();
  await tab.shows("session.balance", 80n);
  await tab.shows("balance.amount", 20n);

  await tab.page.evaluate(() => Object.defineProperty(document, "visibilityState", { value: "hidden" }));
  world.transport.rules["*"] = faults.refuse;
  await tab.commit("send.send", { ...payment, amount: 1n });
  world.transport.rules = {};
  await bob.collect(bob.id);
});
