import * as hooks from "miden-hooks";
import * as core from "miden-hooks/core";
import { restoreSandbox, snapshotSandbox } from "miden-hooks/testing";
import { expect, test, vi } from "vitest";
import {
  alice,
  balance,
  carol,
  closeAll,
  eventually,
  failure,
  gold,
  mount,
  open,
  pay,
  steps,
} from "./support/app";

const statuses = async (miden) =>
  (await core.getTransactions(miden))
    .slice(4)
    .map((record) => record.transactionStatus())
    .map((status) => (status.isCommitted() ? "committed" : status.isDiscarded() ? "discarded" : "pending"))
    .sort();

test("a tab that closes halfway through applying leaves nothing behind", async () => {
  let halfway;
  const apply = steps.apply;
  vi.spyOn(steps, "apply").mockImplementationOnce(async function (...args) {
    const update = await apply.apply(this, args);
    halfway = await snapshotSandbox();
    return update;
  });
  await core.send(await open(), pay(30n));
  await closeAll();
  await restoreSandbox(halfway);

  const miden = await open();
  expect([
    await balance(miden, alice),
    await core.getNotes(miden, { accountId: carol }),
    await core.getOutbox(miden),
  ]).toEqual([100n, [], []]);
  await core.send(miden, pay(1n));
  expect(await statuses(miden)).toEqual(["committed", "discarded"]);
});

test("a consume that never reaches the chain gives its note back", async () => {
  const miden = await open();
  const { outputNoteIds: notes } = await core.send(miden, pay(30n));
  const discarded = vi.fn();
  miden.on("transactionDiscarded", discarded);
  vi.spyOn(steps, "submit").mockRejectedValueOnce("js api error");
  const error = await failure(core.consume(miden, { accountId: carol, notes }));
  expect(error.code).toBe("TRANSACTION_DISCARDED");
  expect(await failure(core.waitForCommit(miden, error.transactionId))).toMatchObject({
    code: "TRANSACTION_DISCARDED",
  });
  await eventually(() => expect(discarded).toHaveBeenCalledWith({ transactionId: error.transactionId }));
  expect([
    await balance(miden, carol),
    (await core.getConsumableNotes(miden, { accountId: carol })).length,
  ]).toEqual([0n, 1]);
  await core.consume(miden, { accountId: carol, notes });
  expect(await balance(miden, carol)).toBe(30n);
});

test("a failed delivery does not fail the payment, backs off, and goes on after a reload", async () => {
  const miden = await open();
  const send = vi
    .spyOn((await miden.ready()).chain.transport, "send")
    .mockRejectedValue(new Error("transport down"));
  // The clock stands still until the reload, so that no retry falls due.
  vi.useFakeTimers({ toFake: ["Date"] });
  const {
    privateNotes,
    outputNoteIds: [noteId],
  } = await core.send(miden, pay(30n));
  expect(privateNotes).toEqual([{ noteId, status: "pending" }]);
  await miden.sync();
  expect(send).toHaveBeenCalledOnce();
  await core.retryOutbox(miden);
  expect(await core.getOutbox(miden)).toMatchObject([
    { kind: "note", noteId, recipient: carol, attempts: 2, lastError: "transport down" },
  ]);
  await closeAll();

  const app = await mount(hooks.useOutbox, { config: { autoSyncInterval: 100 } });
  await eventually(() => expect(app.entries).toHaveLength(1));
  vi.useRealTimers();
  await eventually(() => expect(app.entries).toEqual([]));
});

test("public notes are never relayed", async () => {
  const miden = await open();
  const send = vi.spyOn((await miden.ready()).chain.transport, "send");
  const result = await core.sendMany(miden, {
    from: alice,
    assetId: gold,
    recipients: [pay(1n, { noteType: "public" }), pay(2n)],
  });
  expect(result.privateNotes).toEqual([{ noteId: result.outputNoteIds[1], status: "delivered" }]);
  expect(send).toHaveBeenCalledOnce();
});
