import * as hooks from "miden-hooks";
import * as core from "miden-hooks/core";
import { describe, expect, test, vi } from "vitest";
import { backedUp, recovered, saved } from "../../interplay/recovery-support";
import { backupWithoutChain, loseNext, reloadAt } from "../../interplay/support";
import {
  alice,
  balance,
  bob,
  carol,
  consumableIds,
  eventually,
  failure,
  gem,
  gold,
  mount,
  offer,
  open,
  sdk,
  settle,
  steps,
  STORE,
} from "../../unit/support/app";
import { noteOf, sending } from "..";
import { orderRequest } from "./objects";

const pair = { offeredFaucetId: gold, requestedFaucetId: gem };

async function lineage(miden) {
  await miden.sync();
  return (await core.getPswapLineages(miden))[0];
}

async function fill(miden, fillAmount, options) {
  const note = (await lineage(miden)).noteId;
  return core.pswapConsume(miden, { accountId: bob, note, fillAmount, ...options });
}

async function collect(miden, accountId) {
  await miden.sync();
  await core.consume(miden, { accountId, notes: await consumableIds(miden, accountId) });
}

const held = (miden, id) => Promise.all([gold, gem].map((assetId) => balance(miden, id, assetId)));

describe.each([
  ["public", "public"],
  ["public", "private"],
  ["private", "private"],
  ["private", "public"],
])("a %s order with %s paybacks", (noteType, paybackNoteType) => {
  test("is filled in parts and cancelled, and all of it adds up", async () => {
    const miden = await open();
    const { orderId } = await core.pswapCreate(miden, offer(90n, 60n, { noteType, paybackNoteType }));
    await fill(miden, 20n, { maxOut: [{ assetId: gem, amount: 20n }] });
    await fill(miden, 11n);
    expect(await lineage(miden)).toMatchObject({
      id: orderId,
      status: "open",
      offered: { amount: 90n, symbol: "GOLD" },
      offeredLeft: 44n,
      requestedLeft: 29n,
      fills: [20n, 11n].map((amount) => ({ taker: bob, amount })),
    });
    await core.pswapCancelByOrder(miden, { orderId });
    await collect(miden, alice);
    expect([await held(miden, alice), await held(miden, bob)]).toEqual([
      [54n, 31n],
      [46n, 19n],
    ]);
    const ended = await lineage(miden);
    expect([ended.status, ended.state(), ended.remainingOffered()]).toEqual(["cancelled", 2, 0n]);
    expect(await failure(core.pswapCancelByOrder(miden, { orderId }))).toMatchObject({
      code: "NOTE_ALREADY_CONSUMED",
    });
    const [last] = (await core.getActivity(miden, { accountId: bob })).entries;
    expect(last).toMatchObject({
      assetsIn: [{ assetId: gold, amount: 16n }],
      assetsOut: [{ assetId: gem, amount: 11n }],
    });
    expect(await core.getOutbox(miden)).toEqual([]);
  });
});

test("a private order that is half filled comes back from the phrase, with its payment", async () => {
  const device = await backedUp();
  const terms = offer(90n, 60n, { noteType: "private", paybackNoteType: "private" });
  const { orderId } = await core.pswapCreate(device.miden, terms);
  await fill(device.miden, 20n);
  await saved(device.miden);
  const [miden] = await recovered(device);
  expect(await lineage(miden)).toMatchObject({ id: orderId, status: "open", offeredLeft: 60n });
  await core.pswapCancelByOrder(miden, { orderId });
  await collect(miden, alice);
  expect(await held(miden, alice)).toEqual([70n, 20n]);
});

test("an order is the note that the SDK would make, and its hooks follow it until it is filled", async () => {
  const app = await mount(() => ({
    create: hooks.usePswapCreate(),
    take: hooks.usePswapConsume(),
    cancel: hooks.usePswapCancel(),
    book: hooks.usePswapOrders(pair),
    all: hooks.usePswapLineages(),
    bobs: hooks.usePswapLineagesFor(bob),
  }));
  const options = { noteType: "public", addTag: true };
  const dear = await app.create.pswapCreate(offer(10n, 30n, options));
  const cheap = await app.create.pswapCreate(offer(20n, 10n, options));
  await app.miden.sync();
  await eventually(() =>
    expect(app.book.orders).toMatchObject([{ noteId: cheap.noteId }, { leastFill: 3n }]),
  );

  const request = await orderRequest(sdk, app.miden.client, alice, [gold, 20n], [gem, 10n], "Private");
  const [theirs] = request.expectedOutputOwnNotes();
  const ours = (await app.miden.client.getInputNote(cheap.noteId)).toNote();
  const termsOf = (note) => [note.metadata().tag().asU32(), note.recipient().storage().items().map(String)];
  expect(termsOf(ours)).toEqual(termsOf(theirs));
  expect(hooks.pswapTag({ ...pair, noteType: "public" })).toBe(cheap.tag);

  await app.take.pswapConsume({ accountId: bob, note: cheap.noteId, fillAmount: 10n });
  await app.cancel.pswapCancel({ accountId: alice, note: dear.noteId });
  await app.miden.sync();
  await eventually(() =>
    expect([app.all.lineages, app.bobs.lineages, app.book.orders]).toMatchObject([
      [{ status: "filled" }, { status: "cancelled" }],
      [],
      [],
    ]),
  );
});

test("a wrong fill or cancellation names its field, and nothing is executed", async () => {
  const miden = await open();
  const { noteId: note } = await core.pswapCreate(miden, offer(10n, 60n, { noteType: "public" }));
  const [payment] = (await core.send(miden, { from: bob, to: bob, assetId: gem, amount: 1n })).outputNoteIds;
  await miden.sync();
  const executions = vi.spyOn(steps, "execute");
  for (const [action, options, field, code] of [
    // It would be paid, and give nothing.
    ["pswapConsume", { fillAmount: 5n }, "fillAmount", "INVALID_AMOUNT"],
    ["pswapConsume", { fillAmount: 61n }, "fillAmount", "INVALID_AMOUNT"],
    ["pswapConsume", { fillAmount: 60n }, "fillAmount", "INSUFFICIENT_BALANCE"],
    ["pswapConsume", { fillAmount: 6n, noteFillAmount: 1n }, "noteFillAmount", "UNSUPPORTED"],
    ["pswapConsume", { fillAmount: 6n, accountId: alice }, "accountId", "INVALID_ARGUMENT"],
    ["pswapConsume", { fillAmount: 6n, note: payment }, "note", "NOTE_NOT_CONSUMABLE"],
    ["pswapCancel", {}, "accountId", "NOTE_NOT_CONSUMABLE"],
    ["pswapCancelByOrder", { orderId: "12" }, "orderId", "NOTE_NOT_FOUND"],
    ["pswapCancelByOrder", { orderId: "0x12" }, "orderId", "INVALID_ARGUMENT"],
    ["pswapCreate", offer(91n, 1n), "offeredAmount", "INSUFFICIENT_BALANCE"],
  ])
    expect(await failure(core[action](miden, { accountId: bob, note, ...options }))).toMatchObject({
      field,
      code,
      outcome: "unpaid",
    });
  expect(executions).not.toHaveBeenCalled();
  expect(await failure(fill(miden, 12n, { maxOut: [{ assetId: gem, amount: 11n }] }))).toMatchObject({
    field: "maxOut",
  });
});

test("auto-consume takes an order's payments, and neither cancels nor fills it", async () => {
  const miden = await open();
  await core.pswapCreate(miden, offer(90n, 30n, { noteType: "public", addTag: true }));
  await fill(miden, 10n);
  // Its trial shows that it would cost its maker nothing.
  const { noteId } = await lineage(miden);
  expect(await consumableIds(miden, bob, { includeCostly: true })).toEqual([noteId]);
  expect(await consumableIds(miden, alice, { includeCostly: true })).not.toContain(noteId);
  await mount(() => [alice, bob].forEach((accountId) => hooks.useAutoConsume({ accountId })));
  await eventually(async () => expect(await balance(miden, alice, gem)).toBe(10n));
  await settle();
  expect(await balance(miden)).toBe(10n);
  expect(await lineage(miden)).toMatchObject({ status: "open", offeredLeft: 60n });
  expect([await consumableIds(miden, alice), await consumableIds(miden, bob)]).toEqual([[], []]);
});

test("a key makes one order and one fill through a reload, and a lost order is not listed", async () => {
  let miden = await open();
  const creating = offer(40n, 20n, { idempotencyKey: "order" });
  await reloadAt("submit", () => core.pswapCreate(miden, creating));
  miden = await open();
  await core.retryOutbox(miden);
  const made = await core.pswapCreate(miden, { ...creating, retryIfDiscarded: true });
  expect(await core.pswapCreate(miden, creating)).toMatchObject({ orderId: made.orderId, txId: made.txId });
  const filling = { accountId: bob, note: made.noteId, fillAmount: 5n, idempotencyKey: "fill" };
  const { txId } = await core.pswapConsume(miden, filling);
  expect(await core.pswapConsume(miden, filling)).toMatchObject({ txId });

  loseNext();
  await failure(core.pswapCreate(miden, offer(7n, 7n)));
  await miden.sync();
  expect(await core.getPswapLineages(miden)).toMatchObject([{ id: made.orderId, offeredLeft: 30n }]);
  expect(await balance(miden)).toBe(60n);
});

test("a backup from before an order does not lose it, nor its private payments", async () => {
  const miden = await open();
  const backup = await backupWithoutChain();
  const { orderId } = await core.pswapCreate(miden, offer(40n, 20n));
  await fill(miden, 5n);
  await core.importStore(miden, backup, STORE, { merge: true });
  await core.pswapCancelByOrder(miden, { orderId });
  await collect(miden, alice);
  expect(await held(miden, alice)).toEqual([90n, 5n]);
});

test("an order from a custom request is followed, and a stranger's copy of it is not taken for it", async () => {
  const miden = await open();
  await core.addNoteTag(miden, hooks.pswapTag({ ...pair, noteType: "public" }));
  const { client } = await miden.ready();
  const request = await orderRequest(sdk, client, alice, [gold, 8n], [gem, 4n]);
  const [like] = request.expectedOutputOwnNotes();
  await core.send(miden, { from: alice, to: carol, assetId: gold, amount: 8n });
  await collect(miden, carol);
  const copy = noteOf(sdk, { from: carol, tag: like.metadata().tag().asU32(), like });
  await core.executeTransaction(miden, { accountId: carol, request: sending(sdk, [copy]).build() });
  expect(await lineage(miden)).toBeUndefined();
  const { outputNoteIds } = await core.executeTransaction(miden, { accountId: alice, request });
  expect(await lineage(miden)).toMatchObject({ noteId: outputNoteIds[0], status: "open" });
  await fill(miden, 1n);
  expect(await lineage(miden)).toMatchObject({ offeredLeft: 6n });
});
