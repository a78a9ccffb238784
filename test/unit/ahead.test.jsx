/** Merged sends past one transaction's share are proved beside it. */
import * as core from "miden-hooks/core";
import { expect, test, vi } from "vitest";
import { alice, balance, eventually, gate, open, pay, rawClient } from "./support/app";

/** Seven sends of 1, 2, … 7: five in a first transaction and two in a second. Each gives its result or its error's code. */
async function sevenSends(miden, options = {}) {
  const held = gate("proveTransaction");
  const outcomes = Promise.all(
    [1n, 2n, 3n, 4n, 5n, 6n, 7n].map((amount) =>
      core
        .send(miden, pay(amount, { merge: true, returnNote: true, ...options[amount] }))
        .catch(({ code }) => code),
    ),
  );
  await eventually(() => expect(held.spy).toHaveBeenCalledTimes(2));
  return { ...held, outcomes };
}

test("both proofs are under way before anything is stored or sent, and each is used, also with the key in the vault", async () => {
  const miden = await open();
  await core.protectVault(miden, { password: "correct horse" });
  const before = await core.getTransactions(miden);
  const { spy, release, outcomes } = await sevenSends(miden);
  expect(await core.getTransactions(miden)).toHaveLength(before.length);
  expect(await balance(miden)).toBe(100n);
  release();

  const results = await outcomes;
  expect(spy).toHaveBeenCalledTimes(2);
  const { entries } = await core.getActivity(miden, { accountId: alice, limit: 2 });
  expect(entries).toMatchObject([
    { transactionId: results[6].txId, status: "committed", assetsOut: [{ amount: 13n }] },
    { transactionId: results[0].txId, status: "committed", assetsOut: [{ amount: 15n }] },
  ]);
  for (const { note, outputNoteIds, privateNotes } of results) {
    expect(outputNoteIds).toEqual([note.id().toString()]);
    expect(privateNotes).toMatchObject([{ noteId: outputNoteIds[0], status: "delivered" }]);
  }
  expect(await balance(miden)).toBe(72n);
});

test("when the first transaction does not commit, the second is made again on the true state", async () => {
  const miden = await open();
  const { release, outcomes } = await sevenSends(miden);
  vi.spyOn(rawClient, "submitProvenTransaction").mockRejectedValueOnce("js api error: down");
  release();
  const results = await outcomes;
  expect(results.slice(0, 5)).toEqual(Array(5).fill("TRANSACTION_DISCARDED"));
  expect(results[6].outputNoteIds).toEqual([results[6].note.id().toString()]);
  expect(await balance(miden)).toBe(87n);
});

test("a send that is aborted while it is proved ahead is not paid", async () => {
  const miden = await open();
  const stopper = new AbortController();
  const { release, outcomes } = await sevenSends(miden, { 7: { signal: stopper.signal } });
  stopper.abort();
  release();
  expect((await outcomes).slice(5)).toMatchObject([{ txId: expect.any(String) }, "ABORTED"]);
  expect(await balance(miden)).toBe(79n);
});
