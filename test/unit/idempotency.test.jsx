import * as hooks from "miden-hooks";
import * as core from "miden-hooks/core";
import { restoreSandbox, snapshotSandbox } from "miden-hooks/testing";
import { expect, test, vi } from "vitest";
import { COUNTER } from "../counter";
import { BEARER_NOTE } from "../drivers";
import {
  alice,
  balance,
  bob,
  carol,
  closeAll,
  customNoteRequest,
  eventually,
  failure,
  gold,
  keySigner,
  mount,
  offer,
  open,
  pay,
  steps,
  STORE,
} from "./support/app";

const OTHER_TERMS = { code: "INVALID_ARGUMENT", field: "idempotencyKey" };

test("two tabs and a reload pay once for one key, and other terms are refused", async () => {
  const payment = pay(100n, { idempotencyKey: "order 7", returnNote: true });
  const [first, second] = await Promise.all([
    core.send(await open(), payment),
    core.send(await open(), payment),
  ]);
  await closeAll();
  const miden = await open();
  const third = await core.send(miden, { ...payment, amount: 100, to: hooks.toBech32AccountId(carol) });

  const plain = ({ note, ...result }) => ({ ...result, note: note.serialize() });
  expect([plain(second), plain(third)]).toEqual([plain(first), plain(first)]);
  for (const change of [
    { amount: 1n },
    { to: bob },
    { from: bob },
    { noteType: "public" },
    { attachment: [1] },
    { recallHeight: 9 },
  ])
    expect(await failure(core.send(miden, { ...payment, ...change }))).toMatchObject(OTHER_TERMS);
  expect(
    await failure(
      core.mint(miden, { faucetId: gold, targetAccountId: carol, amount: 100n, idempotencyKey: "order 7" }),
    ),
  ).toMatchObject(OTHER_TERMS);
  for (const idempotencyKey of ["", 7, null, "x".repeat(256)])
    expect(await failure(core.send(miden, pay(1n, { idempotencyKey })))).toMatchObject(OTHER_TERMS);
  expect(await core.getTransactions(miden)).toHaveLength(5);
});

test("every other action takes a key too", async () => {
  let miden = await open();
  const counter = hooks.defineContract(COUNTER);
  const custom = async (amount, idempotencyKey) => {
    const script = await core.compileNoteScript(miden, { code: BEARER_NOTE });
    return core.executeTransaction(miden, {
      accountId: alice,
      request: () => customNoteRequest(script, { amount }),
      idempotencyKey,
    });
  };
  const runAll = async () => {
    const minted = await core.mint(miden, {
      faucetId: gold,
      targetAccountId: carol,
      amount: 5n,
      idempotencyKey: "mint",
    });
    const { account, ...deployed } = await core.deployContract(miden, counter, { idempotencyKey: "deploy" });
    return [
      minted,
      deployed,
      await core.consume(miden, { accountId: carol, notes: minted.outputNoteIds, idempotencyKey: "consume" }),
      await core.writeContract(miden, counter, {
        accountId: account,
        procedure: "increment_count",
        idempotencyKey: "write",
      }),
      await core.sendMany(miden, {
        from: alice,
        assetId: gold,
        recipients: [pay(1n)],
        idempotencyKey: "many",
      }),
      await core.swap(miden, offer(1n, 1n, { idempotencyKey: "swap" })),
      await custom(5n, "custom"),
    ];
  };
  const results = await runAll();
  await closeAll();
  miden = await open();
  const proofs = vi.spyOn(steps, "prove");
  expect(await runAll()).toEqual(results);
  expect(await failure(custom(6n, "custom"))).toMatchObject(OTHER_TERMS);
  expect(proofs).not.toHaveBeenCalled();
  expect(await core.getAccounts(miden)).toHaveLength(6);
});

test("a key whose transaction was never sent is free, and one whose transaction was discarded says so again", async () => {
  let miden = await open();
  const payment = pay(30n, { idempotencyKey: "key" });
  let halfway;
  vi.spyOn(steps, "apply").mockImplementationOnce(async () => {
    halfway = await snapshotSandbox();
    throw new Error("the disk is full");
  });
  expect(await failure(core.send(miden, payment))).toMatchObject({ code: "STORAGE_FAILED" });
  await closeAll();
  await restoreSandbox(halfway);

  miden = await open();
  vi.spyOn(steps, "submit").mockRejectedValueOnce("js api error");
  const { code, transactionId } = await failure(core.send(miden, payment));
  expect(code).toBe("TRANSACTION_DISCARDED");
  expect(await failure(core.send(miden, payment))).toMatchObject({ code, transactionId });
  expect(await balance(miden)).toBe(100n);
});

test("a reload during a top-up collects its payment, and pays no second one", async () => {
  const options = { owner: alice, assetId: gold, pollIntervalMs: 100 };
  const miden = await open();
  let paidTopUp;
  await core.initializeSession(miden, {
    ...options,
    fund: (to, key) => core.send(miden, pay(40n, { to, ...key })),
  });
  await core.topUpSession(miden, {
    ...options,
    async fund(to, key) {
      await core.send(miden, pay(10n, { to, ...key }));
      paidTopUp = await snapshotSandbox();
    },
  });

  const fund = vi.fn();
  await closeAll();
  await restoreSandbox(paidTopUp);
  const app = await mount(() => hooks.useSessionAccount({ ...options, fund }));
  await eventually(() => expect(app.balance).toBe(50n));

  await closeAll();
  await restoreSandbox(paidTopUp);
  const reloaded = await open();
  await core.topUpSession(reloaded, { ...options, fund });
  expect([(await core.getSession(reloaded, options)).balance, await balance(reloaded)]).toEqual([50n, 50n]);
  expect(fund).not.toHaveBeenCalled();
});

test("a session whose keyed funding was discarded says so at once, and funds again with a new key", async () => {
  const miden = await open();
  const keys = [];
  const options = {
    maxWaitMs: Infinity,
    pollIntervalMs: 100,
    // The first time, the app loses the outcome, as a reload does.
    fund: (to, key) => (
      keys.push(key.idempotencyKey),
      core.send(miden, pay(40n, { to, ...key })).catch(() => {})
    ),
  };
  vi.spyOn(steps, "submit").mockRejectedValueOnce("js api error");
  expect(await failure(core.initializeSession(miden, options))).toMatchObject({ code: "FUNDING_FAILED" });
  await core.initializeSession(miden, options);
  expect([new Set(keys).size, await balance(miden)]).toEqual([2, 60n]);
});

test("an account exists only once its key is safe", async () => {
  const insertKeyCb = vi.fn().mockRejectedValue(new Error("the vault is closed"));
  const file = await core.exportAccount(await open(), alice);
  await core.resetSandbox(await open());
  const miden = await open({}, keySigner({ insertKeyCb }));
  const warnings = vi.spyOn(console, "warn");
  for (const create of [
    () => core.createWallet(miden, { authScheme: "ecdsa" }),
    () => core.createFaucet(miden, { tokenSymbol: "A", maxSupply: 1n, authScheme: "ecdsa" }),
    () => core.importAccount(miden, { type: "file", file }),
  ]) {
    expect(await failure(create())).toMatchObject({ code: "SIGNER_REJECTED" });
  }
  expect(insertKeyCb).toHaveBeenCalledTimes(3);
  expect(warnings).not.toHaveBeenCalled();
  expect(await core.getAccounts(miden)).toHaveLength(1);
  expect((await indexedDB.databases()).map(({ name }) => name)).toEqual([STORE]);
});

test("a restore names the accounts that leave, and merge keeps them", async () => {
  const miden = await open();
  const dump = await core.exportStore(miden);
  const accountId = (await core.createWallet(miden, { authScheme: "ecdsa" })).id().toString();
  expect(await failure(core.importStore(miden, dump, STORE, { merge: "yes" }))).toMatchObject({
    field: "merge",
  });

  expect(await core.importStore(miden, dump, STORE, { merge: true })).toMatchObject({ leftOut: [] });
  const { outputNoteIds: notes } = await core.send(miden, pay(5n, { to: accountId }));
  await core.consume(miden, { accountId, notes });

  const { savedStoreId, leftOut } = await core.importStore(miden, dump, STORE);
  expect([leftOut, await core.getAccount(miden, accountId)]).toEqual([[accountId], null]);
  expect(await core.exportStore(miden, { savedStoreId })).toContain(accountId);
});
