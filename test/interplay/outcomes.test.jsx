/** What a rejection says was paid, and the order of calls. */
import * as hooks from "miden-hooks";
import * as core from "miden-hooks/core";
import { expect, test, vi } from "vitest";
import { COUNTER } from "../counter";
import { alice, balance, carol, failure, gold, loseNext, open, pay, steps, sessionOf } from "./support";

const UNPAID = { outcome: "unpaid", transactionIds: [] };
const at = (wanted, act) => (stage) => stage === wanted && void act();

test("every action's refusal says that it is unpaid", async () => {
  const miden = await open();
  const counter = hooks.defineContract(COUNTER);
  const { client } = await miden.ready();
  const calls = [
    ...["send", "sendMany", "mint", "consume", "swap", "batch", "createClaim", "executeTransaction"],
    ...["internalTransfer", "internalTransferChain", "initializeSession", "topUpSession", "sweepSession"],
  ].map((action) => core[action](miden, {}));
  calls.push(
    ...["sendNote", "writeContract", "claim", "cancelClaim"].map((action) =>
      core[action](miden, counter, {}),
    ),
    core.deployContract(miden, counter, { storageMode: "none" }),
    client.submitNewTransaction(alice, {}),
    core.send(miden, pay(101n, { idempotencyKey: "too much" })),
    core.send(miden, pay(1n, { idempotencyKey: "aborted", signal: AbortSignal.abort() })),
    core.send(miden, pay(1n, { retryIfDiscarded: "yes" })),
  );
  expect(await Promise.all(calls.map(failure))).toMatchObject(calls.map(() => UNPAID));
});

test("a claim whose store closes as it is submitted gives its code, and its key is then never called unpaid", async () => {
  const miden = await open();
  const terms = { from: alice, assetId: gold, amount: 30n, idempotencyKey: "gift" };
  const { code } = await core.createClaim(miden, { ...terms, onStage: at("submitting", () => miden.stop()) });
  expect(await failure(core.createClaim(miden, terms))).toMatchObject({ outcome: "unknown" });
  const next = await open();
  expect([(await core.getClaim(next, code)).status, await balance(next)]).toEqual(["open", 70n]);
});

test("a transfer whose vault locks during its first proof names what it paid, and a repeat finishes it", async () => {
  const miden = await open();
  await core.protectVault(miden, { password: "secret" });
  const transfer = pay(30n, { idempotencyKey: "move" });
  const error = await failure(
    core.internalTransfer(miden, { ...transfer, onStage: at("proving", () => core.lockVault(miden)) }),
  );
  expect(error).toMatchObject({
    code: "VAULT_LOCKED",
    outcome: "partial",
    message: expect.not.stringMatching(/nothing/i),
  });
  expect(await balance(miden)).toBe(70n);
  await core.unlockVault(miden, { password: "secret" });
  const { createTransactionId } = await core.internalTransfer(miden, transfer);
  expect([error.transactionIds, await balance(miden), await balance(miden, carol)]).toEqual([
    [createTransactionId],
    70n,
    30n,
  ]);
});

test("a session whose funds have come and cannot be consumed is partly paid", async () => {
  const miden = await open();
  const session = sessionOf(miden, 40n);
  const fund = async (...args) => {
    const result = await session.fund(...args);
    vi.spyOn(steps, "prove").mockRejectedValueOnce("the prover is down");
    // The key shows that it has paid, whatever the app makes of it.
    throw Object.assign(new Error("the app's own failure"), result);
  };
  const error = await failure(core.initializeSession(miden, { ...session, fund }));
  const { txId } = await session.fund.mock.results[0].value;
  expect(error).toMatchObject({ code: "PROVER_FAILED", outcome: "partial", transactionIds: [txId] });
});

test("retryIfDiscarded pays a discarded key once, from two tabs at a time, and on the same terms only", async () => {
  const [miden, tab] = [await open(), await open()];
  const payment = pay(30n, { idempotencyKey: "order/7", retryIfDiscarded: true });
  loseNext();
  const lost = await failure(core.send(miden, payment));
  expect(lost).toMatchObject({ code: "TRANSACTION_DISCARDED", ...UNPAID });
  expect(await failure(core.send(miden, { ...payment, retryIfDiscarded: false }))).toMatchObject({ ...lost });
  expect(await failure(core.send(miden, { ...payment, amount: 31n }))).toMatchObject({
    field: "idempotencyKey",
    ...UNPAID,
  });
  const [first, second] = await Promise.all([core.send(miden, payment), core.send(tab, payment)]);
  expect([second.txId, await balance(miden)]).toEqual([first.txId, 70n]);
});

test("calls of one tick go in their order, whatever each has to look up first", async () => {
  const miden = await open();
  const { noteId } = await core.createClaim(miden, { from: alice, assetId: gold, amount: 50n });
  const keyed = pay(60n, { idempotencyKey: "first" });
  await Promise.all([
    core.cancelClaim(miden, noteId),
    core.send(miden, keyed),
    core.send(miden, keyed),
    core.internalTransfer(miden, pay(30n)),
    core.send(miden, pay(undefined, { sendAll: true })),
  ]);
  const { entries } = await core.getActivity(miden, { accountId: alice, limit: 3 });
  expect(entries.map(({ assetsOut }) => assetsOut[0].amount)).toEqual([10n, 30n, 60n]);
});
