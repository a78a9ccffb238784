/** A store as b38d834 left it: a vault, an open claim, three paid keys, and a send that a wallet has approved. */
import * as core from "miden-hooks/core";
import { restoreSandbox } from "miden-hooks/testing";
import { readFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { parseJson } from "../../../../src/values/json";
import { balance, eventually, failure, open, steps } from "../../../unit/support/app";

const { ids, transactions, code, tables } = parseJson(
  readFileSync("test/fixtures/store-b38d834.json", "utf8"),
);
const { alice, bob, carol, gem, gold } = ids;

test("its vault unlocks, its keys pay nothing again, and its claim can be taken", async () => {
  await restoreSandbox(tables);
  const miden = await open();
  expect(await core.getVault(miden)).toMatchObject({ status: "locked", ways: [{ kind: "password" }] });
  expect(await failure(core.claim(miden, code, { accountId: carol }))).toMatchObject({
    code: "VAULT_LOCKED",
  });
  await core.unlockVault(miden, { password: "correct horse" });

  const proofs = vi.spyOn(steps, "prove");
  const offer = { offeredFaucetId: gold, offeredAmount: 5n, requestedFaucetId: gem, requestedAmount: 3n };
  const payment = { from: alice, to: carol, assetId: gold, amount: 10n, recallHeight: 1000 };
  expect([
    await core.send(miden, { ...payment, idempotencyKey: "send" }),
    await core.swap(miden, { accountId: alice, ...offer, idempotencyKey: "swap" }),
    await core.createClaim(miden, { from: alice, assetId: gold, amount: 7n, idempotencyKey: "claim" }),
  ]).toMatchObject([
    { txId: transactions.send },
    { txId: transactions.swap },
    { txId: transactions.claim, code },
  ]);
  expect(proofs).not.toHaveBeenCalled();

  expect(await core.getClaims(miden, { accountId: alice })).toMatchObject([{ code, status: "open" }]);
  await core.claim(miden, code, { accountId: carol });
  expect([await balance(miden, alice, gold), await balance(miden, carol, gold)]).toEqual([78n, 7n]);
});

test("its wallet's job is listed, followed by its ticket, and ended by the wallet's answer", async () => {
  // A wallet keeps a job queued for half an hour.
  vi.useFakeTimers({ toFake: ["Date"], now: new Date("2026-12-25T16:01Z") });
  await restoreSandbox(tables);
  expect(await core.getOutbox(await open())).toMatchObject([
    { kind: "transaction", status: "unconfirmed", transactionId: transactions.job, accountId: bob },
    { kind: "note", status: "pending", recipient: carol },
  ]);
  const wait = vi.fn().mockRejectedValue(new Error("failed to execute transaction"));
  const executor = { wait, isSilent: () => false };
  const signer = { name: "Wallet", isConnected: true, accountConfig: { importAccountId: bob }, executor };
  const dapp = await open({}, signer);
  await eventually(async () => expect(await core.getOutbox(dapp)).toEqual([]));
  expect(wait).toHaveBeenCalledWith("ticket-1");
  expect(await failure(core.waitForCommit(dapp, transactions.job))).toMatchObject({
    code: "EXECUTION_FAILED",
    outcome: "unpaid",
  });
  expect(await balance(dapp, bob, gem)).toBe(50n);
});
