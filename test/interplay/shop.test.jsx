/** Payment requests beside recalls, strangers, lost transactions, reloads and restores. */
import * as core from "miden-hooks/core";
import { expect, test, vi } from "vitest";
import {
  alice,
  backupWithoutChain,
  balance,
  bob,
  carol,
  consumableIds,
  editStore,
  failure,
  gem,
  gold,
  loseNext,
  open,
  pay,
  reloadAt,
  steps,
  STORE,
} from "./support";

const ask = (miden) => core.createPaymentRequest(miden, { to: carol, assetId: gold, amount: 10n });
const collect = async (miden) =>
  core.consume(miden, { accountId: carol, notes: await consumableIds(miden, carol) });
const statesOf = (miden, requests) =>
  Promise.all(requests.map(({ uri }) => core.getPaymentRequest(miden, uri)));

test("underpaid, overpaid, recalled and paid in another token are told apart, also after each restore", async () => {
  const miden = await open();
  const requests = [await ask(miden), await ask(miden), await ask(miden), await ask(miden), await ask(miden)];
  const [under, over, parts, recalled, wrong] = requests.map(({ reference }) => reference);
  const before = await backupWithoutChain();
  const send = [
    [4n, under],
    [11n, over],
    [4n, parts],
    [6n, parts],
  ].map(([amount, reference]) => ({ to: carol, assetId: gold, amount, reference }));
  await core.batch(miden, { accountId: alice, send });
  await core.send(miden, { from: bob, to: carol, assetId: gem, amount: 10n, reference: wrong });
  const { outputNoteIds: notes } = await core.pay(miden, requests[3].uri, { from: alice, recallHeight: 1 });
  expect((await statesOf(miden, requests)).map(({ status }) => status)).toEqual([
    ...Array(4).fill("incoming"),
    "unpaid",
  ]);
  expect((await core.getPayable(miden, requests[3].uri)).payment).toMatchObject({ canRecall: true });
  const between = await backupWithoutChain();
  await core.consume(miden, { accountId: alice, notes });
  await collect(miden);

  for (const backup of [null, between, before]) {
    if (backup) await core.importStore(miden, backup, STORE);
    expect(await statesOf(miden, requests)).toMatchObject([
      { status: "underpaid", received: 4n },
      { status: "overpaid", received: 11n },
      { status: "paid", received: 10n, payments: { length: 2 } },
      {
        status: "unpaid",
        received: 0n,
        payments: [{ status: "recalled", reference: recalled, counterparty: alice }],
      },
      { status: "unpaid", received: 0n, payments: [{ status: "settled", assets: [{ assetId: gem }] }] },
    ]);
    expect(await core.getPayable(miden, requests[3].uri)).toMatchObject({
      isPaid: false,
      payment: { status: "recalled", canRecall: false },
    });
    expect((await core.getPayments(miden, { accountId: alice, direction: "out" })).payments).toHaveLength(5);
  }
  expect(await failure(core.pay(miden, requests[3].uri, { from: alice }))).toMatchObject({
    code: "ALREADY_PAID",
    outcome: "unpaid",
  });
  expect(await failure(core.refund(miden, { accountId: carol, noteId: notes[0] }))).toMatchObject({
    field: "noteId",
  });
  const [minted] = (await core.getPayments(miden, { accountId: alice, direction: "in" })).payments;
  expect(await failure(core.refund(miden, { accountId: alice, noteId: minted.noteId }))).toMatchObject({
    message: expect.stringContaining("faucet"),
  });
  expect(await balance(miden)).toBe(75n);
});

test("a payment that was lost, or cut off by a reload, is made once, and a consume that was lost settles nothing", async () => {
  let miden = await open();
  const { uri } = await ask(miden);
  loseNext();
  expect(await failure(core.pay(miden, uri, { from: alice }))).toMatchObject({ outcome: "unpaid" });
  expect(await core.getPayable(miden, uri)).toMatchObject({ isPaid: false, payment: null });
  expect((await core.getPayments(miden, { accountId: alice, direction: "out" })).payments).toEqual([]);
  await reloadAt("apply", () => core.pay(miden, uri, { from: alice }));
  miden = await open();
  const { txId } = await core.pay(miden, uri, { from: alice });
  expect(await core.pay(await open(), uri, { from: alice })).toMatchObject({ txId });

  const seen = [];
  vi.spyOn(steps, "submit").mockImplementationOnce(async () => {
    await (await miden.ready()).changes.refresh();
    seen.push(
      (await core.getPaymentRequest(miden, uri)).status,
      (await core.getNotes(miden, { status: "processing" })).length,
    );
    throw "js api error";
  });
  await failure(collect(miden));
  expect([...seen, (await core.getPaymentRequest(miden, uri)).status]).toEqual(["incoming", 1, "incoming"]);
  expect(await balance(miden)).toBe(90n);
});

test("a refund is made once by a store that has forgotten it, and a look-alike is no refund", async () => {
  let miden = await open();
  const { uri, reference } = await ask(miden);
  const { outputNoteIds: notes } = await core.batch(miden, {
    accountId: alice,
    send: [pay(10n, { reference }), pay(10n, { reference })],
  });
  await collect(miden);
  expect(await core.getPaymentRequest(miden, uri)).toMatchObject({ status: "overpaid" });
  const { outputNoteIds: refunds } = await core.refund(miden, { accountId: carol, noteId: notes[0] });
  expect(await core.getPaymentRequest(miden, uri)).toMatchObject({ status: "paid", received: 10n });
  const refunded = async () =>
    (await core.getPayments(miden, { accountId: alice })).payments.flatMap((row) =>
      row.isRefunded ? row.noteId : [],
    );
  expect(await refunded()).toEqual([]);
  await core.consume(miden, { accountId: alice, notes: refunds });
  expect(await refunded()).toEqual([notes[0]]);

  await editStore(({ settings }) => ({ settings: settings.filter(({ key }) => !key.includes("/intent/")) }));
  miden = await open();
  expect(await failure(core.refund(miden, { accountId: carol, noteId: notes[0] }))).toMatchObject({
    code: "ALREADY_PAID",
    outcome: "unpaid",
  });
  expect(await balance(miden, carol)).toBe(10n);
  const { outputNoteIds: alike } = await core.send(miden, pay(10n, { from: carol, to: alice, reference }));
  await core.consume(miden, { accountId: alice, notes: alike });
  expect(await refunded()).toEqual([notes[0]]);
});
