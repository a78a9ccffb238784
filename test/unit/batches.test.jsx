import * as hooks from "miden-hooks";
import * as core from "miden-hooks/core";
import { readFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { parseJson } from "../../src/values/json";
import { restoreSandbox } from "miden-hooks/testing";
import { addStates, FIXTURES, LINE, storedStates } from "../drivers";
import {
  alice,
  balance,
  bob,
  carol,
  closeAll,
  eventually,
  failure,
  gate,
  gem,
  gold,
  keySigner,
  mount,
  offer,
  open,
  pay,
  steps,
} from "./support/app";

const proofs = () => vi.spyOn(steps, "prove");

/** What an account's activity adds up to, by asset. */
async function tally(miden, accountId) {
  const sums = {};
  for (const { status, assetsIn, assetsOut } of (await core.getActivity(miden, { accountId, limit: 100 }))
    .entries) {
    if (status === "discarded") continue;
    for (const { assetId, amount } of assetsIn) sums[assetId] = (sums[assetId] ?? 0n) + amount;
    for (const { assetId, amount } of assetsOut) sums[assetId] = (sums[assetId] ?? 0n) - amount;
  }
  return sums;
}

test("a batch spends what it consumes, in several assets, with one proof, and the activity adds up", async () => {
  const miden = await open();
  const {
    outputNoteIds: [gems],
  } = await core.send(miden, { from: bob, to: alice, assetId: gem, amount: 20n });
  const options = {
    accountId: alice,
    consume: [gems],
    send: [
      { to: carol, assetId: gem, sendAll: true },
      { to: bob, assetId: gem, amount: 5n },
      { to: carol, assetId: gold, amount: 1n },
    ],
  };
  const proving = proofs();
  for (const [changes, field] of [
    [{ consume: [], send: [] }, "consume"],
    [{ consume: undefined }, "send"],
    [{ send: [options.send[1], { to: carol, assetId: gem, amount: 0 }] }, "send[1].amount"],
    [{ maxOut: [{ assetId: gem, amount: 20n }] }, "maxOut"],
  ])
    expect(await failure(core.batch(miden, { ...options, ...changes }))).toMatchObject({ field });
  const { txId, outputNoteIds, privateNotes } = await core.batch(miden, options);
  expect(proving).toHaveBeenCalledOnce();
  expect(privateNotes.map(({ status }) => status)).toEqual(Array(3).fill("delivered"));

  const { outputNoteIds: notes } = await core.swap(miden, offer(10n, 8n, { noteType: "public" }));
  await core.consume(miden, { accountId: bob, notes });
  vi.spyOn(steps, "submit").mockRejectedValueOnce("js api error: down");
  await failure(core.send(miden, pay(30n)));

  const app = await mount(() => hooks.useActivity({ accountId: alice, limit: 3 }));
  await eventually(() => expect(app.entries).toHaveLength(3));
  expect(app.entries).toMatchObject([
    { kind: "send", direction: "out", status: "discarded", block: null },
    { kind: "swap", status: "committed", assetsOut: [{ amount: 10n, symbol: "GOLD", decimals: 2 }] },
    {
      transactionId: txId,
      kind: "batch",
      direction: "both",
      counterparties: [bob, carol],
      noteIds: [gems, ...outputNoteIds],
      fee: 0n,
      block: expect.any(Number),
    },
  ]);
  expect(app.hasMore).toBe(true);
  app.loadMore();
  await eventually(() => expect([app.entries.at(-1).kind, app.hasMore]).toEqual(["consume", false]));
  for (const id of [alice, bob])
    expect(await tally(miden, id)).toEqual({
      [gold]: await balance(miden, id),
      [gem]: await balance(miden, id, gem),
    });
  expect(await core.getActivity(miden, { accountId: gold })).toMatchObject({
    entries: [{ kind: "mint", direction: "out", counterparties: [alice] }],
  });
  expect(await tally(miden, gold)).toEqual({ [gold]: 0n });
});

test("a batch of one note and one payment keeps to its limit with the key in the vault, and spends its note once", async () => {
  const miden = await open();
  await core.protectVault(miden, { password: "correct horse" });
  const given = (noteType) => ({ to: alice, assetId: gem, amount: 20n, noteType });
  const { outputNoteIds } = await core.batch(miden, {
    accountId: bob,
    send: [given("public")],
  });
  const passOn = (id, options) =>
    core.batch(miden, { accountId: alice, consume: [id], send: [pay(15n, { assetId: gem })], ...options });

  expect(await failure(passOn(outputNoteIds[0], { maxOut: [] }))).toMatchObject({
    code: "UNEXPECTED_EFFECT",
  });
  const { txId, privateNotes } = await passOn(outputNoteIds[0]);
  expect(privateNotes).toMatchObject([{ status: "delivered" }]);
  expect((await core.getActivity(miden, { accountId: alice, limit: 1 })).entries).toMatchObject([
    { transactionId: txId, status: "committed", assetsIn: [{ amount: 20n }], assetsOut: [{ amount: 15n }] },
  ]);
  expect(await balance(miden, alice, gem)).toBe(5n);
  expect(await failure(passOn(outputNoteIds[0]))).toMatchObject({ code: "NOTE_ALREADY_CONSUMED" });
});

test("ten merged sends make one prompt, keep their own results, and a bad one fails alone", async () => {
  const signer = keySigner();
  const miden = await open({ mergeSends: true }, signer);
  const from = miden.status.getState().signerAccountId;
  await core.internalTransfer(miden, pay(50n, { to: from }));
  signer.signCb.mockClear();
  const stages = [];
  const send = (at, options) =>
    core.send(
      miden,
      pay(1n, {
        from,
        noteType: "public",
        attachment: [at],
        idempotencyKey: `move ${at}`,
        onStage: (stage) => (stages[at] ??= []).push(stage),
        ...options,
      }),
    );
  const bad = { 3: { amount: 48n }, 5: { maxOut: [] }, 7: { signal: AbortSignal.abort() } };
  const outcomes = await Promise.allSettled(Array.from({ length: 13 }, (_, at) => send(at, bad[at])));
  expect(outcomes.flatMap(({ reason }, at) => (reason ? [[at, reason.code]] : []))).toEqual([
    [3, "INSUFFICIENT_BALANCE"],
    [5, "UNEXPECTED_EFFECT"],
    [7, "ABORTED"],
  ]);
  const good = outcomes.flatMap(({ value }, at) => (value ? { at, ...value } : []));
  expect(signer.signCb.mock.calls.length).toBeLessThanOrEqual(2);
  for (const { at } of good) expect(stages[at]).toEqual(["executing", "proving", "submitting", "complete"]);
  const notes = await core.getNotes(miden, { sender: from });
  expect(
    new Map(notes.map((note) => [note.id().toString(), core.readNoteAttachment(note).values[0]])),
  ).toEqual(new Map(good.map(({ outputNoteIds: [id], at }) => [id, BigInt(at)])));
  expect(await send(4)).toMatchObject({ txId: good[3].txId, outputNoteIds: good[3].outputNoteIds });
  expect(await balance(miden, from)).toBe(40n);
});

test("a merged send that is aborted during the proof is not paid, the others are, and none passes a send that is not merged", async () => {
  const miden = await open();
  const held = gate("prove");
  const stopper = new AbortController();
  const sends = [[1n], [2n, { signal: stopper.signal }], [4n], [8n, { merge: false }], [16n]].map(
    ([amount, options]) =>
      core.send(miden, pay(amount, { merge: true, ...options })).then(
        ({ txId }) => txId,
        ({ code }) => code,
      ),
  );
  await held.reached();
  stopper.abort();
  held.release();
  const [first, aborted, third, alone, last] = await Promise.all(sends);
  expect([aborted, third]).toEqual(["ABORTED", first]);
  const { entries } = await core.getActivity(miden, { accountId: alice, limit: 3 });
  expect(entries.map(({ transactionId, assetsOut }) => [transactionId, assetsOut[0].amount])).toEqual([
    [last, 16n],
    [alone, 8n],
    [first, 5n],
  ]);
});

test("transferChain takes one proof for each account, and refuses a stranger before it pays", async () => {
  const app = await mount(hooks.useInternalTransfer);
  const proving = proofs();
  const stranger = `${carol.slice(0, -1)}${carol.endsWith("0") ? 1 : 0}`;
  expect(await failure(app.transferChain({ ...pay(7n), recipients: [bob, stranger] }))).toMatchObject({
    code: "ACCOUNT_NOT_FOUND",
    field: "recipients[1]",
  });
  const hops = await app.transferChain({ ...pay(7n), recipients: [bob, carol] });
  expect(proving).toHaveBeenCalledTimes(3);
  expect(hops[1].createTransactionId).toBe(hops[0].consumeTransactionId);
  await eventually(() => expect([app.stage, app.result]).toEqual(["complete", hops]));
  const miden = await open();
  expect(await Promise.all([alice, bob, carol].map((id) => balance(miden, id)))).toEqual([93n, 0n, 7n]);
});

test("the activity of a store that the first release wrote adds up to its balances", async () => {
  await closeAll();
  await restoreSandbox(parseJson(readFileSync(`test/fixtures/${FIXTURES[LINE].backup}`, "utf8")).tables);
  const miden = await open();
  const sums = [];
  for (const header of await core.getAccounts(miden)) {
    const id = header.id().toString();
    for (const [assetId, amount] of Object.entries(await tally(miden, id)))
      sums.push([amount, await balance(miden, id, assetId)]);
  }
  expect(sums.some(([amount]) => amount > 0n)).toBe(true);
  expect(sums.map(([amount]) => amount)).toEqual(sums.map(([, held]) => held));
});

test("old states are pruned, and a change decodes only its own transaction", async () => {
  const miden = await open();
  const { store } = await miden.ready();
  const rows = () => storedStates(store, alice);
  await addStates({ store, id: alice, transact: () => core.send(miden, pay(1n)) }, 15);
  const held = await balance(miden);
  const before = await core.getTransactions(miden);
  const reading = vi.spyOn(steps, "history");
  await core.send(miden, pay(1n));
  await miden.sync();
  expect(await rows()).toHaveLength(8);
  expect(await core.getTransactions(miden)).toHaveLength(before.length + 1);
  expect(await Promise.all(reading.mock.results.map(async ({ value }) => (await value).length))).toEqual([1]);
  expect(await balance(miden)).toBe(held - 1n);
});
