/** An account's queue and the merging of sends, with no chain: `send` stands for the rest of the pipeline. */
import { expect, test, vi } from "vitest";
import { AccountQueues } from "../../src/core/pipeline/queue";
import { protocol } from "../../src/drivers";
import { withLock } from "../../src/platform/locks";
import { amountOf } from "../../src/values/assets";
import { abortable } from "../../src/values/async";
import { ANYTHING, paying } from "../../src/values/effects";
import { MidenError } from "../../src/values/errors";

let accounts = 0;

/** `onSend` may hold a transaction up or fail it. It is given the amounts, which also name the notes. */
function account({ balance = 1000n, isSlowToProve = false, onSend = () => {} } = {}) {
  const [queues, accountId, sent] = [new AccountQueues(), `account ${accounts++}`, []];
  async function send(order, signal) {
    const built = await order.plan.build({ assets: [{ assetId: "gold", amount: balance }], isSlowToProve });
    const amounts = built.transaction.create;
    expect(built.allowed).toEqual(paying(...amounts.map((amount) => [{ assetId: "gold", amount }])));
    await abortable(Promise.resolve(onSend(amounts)), signal);
    balance -= built.allowed.out[0].amount;
    return { transactionId: sent.push(amounts), outputNoteIds: amounts, privateNoteIds: amounts };
  }
  function pay(
    amount,
    { merge = true, skipSync = false, limit = ANYTHING, signal = new AbortController().signal } = {},
  ) {
    const build = async ({ assets }) => {
      if (amount > amountOf(assets, "gold")) throw new MidenError("", { code: "INSUFFICIENT_BALANCE" });
      return { transaction: { create: [amount] }, allowed: paying([{ assetId: "gold", amount }]) };
    };
    const run = { accountId, skipSync, limit, plan: { mayMerge: merge, build }, stage() {}, waitOn() {} };
    const inTurn = (waiting, work) => withLock(accountId, () => work(send), { signal: waiting });
    return queues.send(run, signal, inTurn).catch(({ code }) => code);
  }
  return { pay, sent };
}

const upTo = (count) => Array.from({ length: count }, (_, at) => BigInt(at + 1));

test("waiting sends share a transaction, and each is told of its own note alone", async () => {
  const { pay, sent } = account();
  expect(await Promise.all(upTo(3).map((amount) => pay(amount)))).toEqual(
    upTo(3).map((amount) => ({ transactionId: 1, outputNoteIds: [amount], privateNoteIds: [amount] })),
  );
  expect(sent).toEqual([upTo(3)]);
});

test.each([
  ["ecdsa", false],
  ["falcon", true],
])("on %s, a transaction takes no more than its proof's step holds", async (scheme, isSlowToProve) => {
  const [{ pay, sent }, most] = [account({ isSlowToProve }), protocol.limits.merged[scheme]];
  await Promise.all(upTo(most + 2).map((amount) => pay(amount)));
  expect(sent).toEqual([upTo(most), upTo(most + 2).slice(most)]);
});

test("nobody passes a send that may not merge, and nobody who wants a sync goes without one", async () => {
  const { pay, sent } = account();
  await Promise.all([
    pay(1n),
    pay(2n, { merge: false }),
    pay(3n, { skipSync: true }),
    pay(4n),
    pay(5n, { skipSync: true }),
  ]);
  expect(sent).toEqual([[1n], [2n], [3n], [4n, 5n]]);
});

test("one that overdraws after those before it, or breaks its own limit, fails alone", async () => {
  const { pay, sent } = account({ balance: 10n });
  const outcomes = await Promise.all([
    pay(6n),
    pay(5n),
    pay(1n, { limit: { ...ANYTHING, out: [] } }),
    pay(4n),
  ]);
  expect(outcomes.slice(1, 3)).toEqual(["INSUFFICIENT_BALANCE", "UNEXPECTED_EFFECT"]);
  expect(sent).toEqual([[6n, 4n]]);
});

test("after a failure that one can have caused, each goes alone", async () => {
  const onSend = (amounts) =>
    amounts.includes(2n) && Promise.reject(new MidenError("", { code: "EXECUTION_FAILED" }));
  const { pay, sent } = account({ onSend });
  expect((await Promise.all(upTo(3).map((amount) => pay(amount))))[1]).toBe("EXECUTION_FAILED");
  expect(sent).toEqual([[1n], [3n]]);
});

test.each([
  ["SUBMISSION_UNKNOWN", "0x1"],
  ["EXECUTION_FAILED", "0x1"],
  ["SIGNER_REJECTED", undefined],
])("%s with the transaction id %s reaches all, and nothing is sent again", async (code, transactionId) => {
  const onSend = vi.fn(() => Promise.reject(new MidenError("", { code, transactionId })));
  const { pay } = account({ onSend });
  expect(await Promise.all([pay(1n), pay(2n)])).toEqual([code, code]);
  expect(onSend).toHaveBeenCalledOnce();
});

test.each([0, 1])("when send %i is aborted under way, the other is paid without it", async (at) => {
  const stopper = new AbortController();
  const { pay, sent } = account({ onSend: (amounts) => amounts.length > 1 && stopper.abort() });
  const outcomes = await Promise.all(
    upTo(2).map((amount, index) => pay(amount, index === at ? { signal: stopper.signal } : {})),
  );
  expect(outcomes[at]).toBe("ABORTED");
  expect(sent).toEqual([[upTo(2)[1 - at]]]);
});
