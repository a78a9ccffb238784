import * as hooks from "miden-hooks";
import * as core from "miden-hooks/core";
import { restoreSandbox } from "miden-hooks/testing";
import { readFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { parseJson } from "../../src/values/json";
import { COUNTER } from "../counter";
import { FIXTURES, KEY_TABLE, LINE, newPrivateWallet, sdkDumpOf } from "../drivers";
import { clearKeys, placesWith } from "../key-scan";
import {
  alice,
  balance,
  bob,
  carol,
  closeAll,
  emptyProfile,
  eventually,
  failure,
  gate,
  gem,
  mount,
  open,
  pay,
  steps,
  sdk,
  settle,
  STORE,
  useGold,
} from "./support/app";

const password = "café open";
const statusOf = async (miden) => (await core.getVault(miden)).status;
const LOCKED = { code: "VAULT_LOCKED" };

test("a locked vault reads and receives but signs nothing, auto-consume waits, and one tab locks all", async () => {
  const other = await open();
  await core.send(other, pay(5n));
  await core.protectVault(other, { password });
  const app = await mount(() => ({
    vault: hooks.useVault(),
    auto: hooks.useAutoConsume({ accountId: carol }),
    held: useGold(alice),
    got: useGold(carol),
    ...hooks.useSend(),
  }));
  await eventually(() => expect([app.vault.status, app.held.amount]).toEqual(["locked", 95n]));
  const executing = vi.spyOn(steps, "execute");
  expect(await failure(app.send(pay(1n)))).toMatchObject(LOCKED);
  expect(await failure(app.vault.unlock({ password: "cafe open" }))).toMatchObject({
    code: "WRONG_PASSWORD",
  });
  await settle();
  expect([app.vault.status, app.vault.error.code, app.auto.error]).toEqual([
    "locked",
    "WRONG_PASSWORD",
    null,
  ]);
  expect(executing).not.toHaveBeenCalled();

  await app.vault.unlock({ password: password.normalize("NFD") });
  await eventually(() => expect(app.got.amount).toBe(5n));

  // It fails at once, and not when its turn comes.
  const held = gate("prove");
  const signed = app.send(pay(1n, { to: bob }));
  await held.reached();
  await core.lockVault(other);
  await eventually(() => expect(app.vault.status).toBe("locked"));
  expect(await failure(app.send(pay(1n)))).toMatchObject(LOCKED);
  held.release();
  await signed;
});

test("no key is ever written in the clear once the store is protected, and each way of making one needs it unlocked", async () => {
  const miden = await open();
  const { client } = await miden.ready();
  const file = await core.exportAccount(miden, alice);
  const plain = await core.exportStore(miden);
  await core.importStore(miden, plain, STORE);
  const keys = await clearKeys();
  expect(await placesWith(keys)).toEqual(["miden-hooks:saved/tables", `${STORE}/${KEY_TABLE}`]);
  await core.protectVault(miden, { password });
  expect(await placesWith(keys)).toEqual([]);

  const writes = ["put", "add"].map((method) => vi.spyOn(IDBObjectStore.prototype, method));
  const makers = [
    () => core.createWallet(miden, { authScheme: "ecdsa" }),
    () => core.createFaucet(miden, { tokenSymbol: "TIN", maxSupply: 5n, authScheme: "ecdsa" }),
    () => core.importAccount(miden, { type: "file", file }),
    () => core.deployContract(miden, core.defineContract(COUNTER)),
    () => newPrivateWallet(sdk, client),
    () => core.importStore(miden, plain, STORE, { merge: true }),
  ];
  for (const make of makers) await make();
  const seed = { type: "seed", seed: new Uint8Array(32).fill(7), authScheme: "ecdsa" };
  expect(await failure(core.importAccount(miden, seed))).toMatchObject({ code: "ACCOUNT_NOT_FOUND" });
  expect(writes.flatMap(({ mock }) => mock.contexts.filter(({ name }) => name === KEY_TABLE))).toEqual([]);
  expect(await placesWith(keys)).toEqual([]);
  expect(await core.exportAccount(miden, alice)).toEqual(file);

  const { id: savedStoreId } = (await core.listSavedStores()).at(-1);
  expect(await failure(core.exportStore(miden))).toMatchObject({ field: "password" });
  expect(await failure(sdkDumpOf(client))).toMatchObject({ field: "password" });
  const copy = await core.exportStore(miden, { savedStoreId, password: "for the copy" });
  await core.lockVault(miden);
  const exports = [
    () => core.exportAccount(miden, alice),
    () => core.exportStore(miden, { password }),
    () => core.exportStore(miden, { savedStoreId, password }),
    () => client.exportAccountFile(sdk.AccountId.fromHex(alice)),
  ];
  for (const call of [...makers, ...exports]) expect(await failure(call())).toMatchObject(LOCKED);

  // Elsewhere, the backup's password protects the store.
  const elsewhere = await emptyProfile();
  await core.importStore(elsewhere, copy, STORE, { password: "for the copy" });
  expect([await statusOf(elsewhere), await placesWith(keys)]).toEqual(["unlocked", []]);
  expect(await core.exportAccount(elsewhere, alice)).toEqual(file);
});

test("protecting is all or nothing, whichever write is the last", async () => {
  let miden = await open();
  await core.importStore(miden, await core.exportStore(miden), STORE);
  const keys = await clearKeys();
  const exposed = await placesWith(keys);
  const { put } = IDBObjectStore.prototype;
  for (const [isFatal, status] of [
    [(row) => row.key?.includes("/vault-id/"), "none"],
    [(row) => row.key?.includes("/vault-key/"), "none"],
    [(row) => row.settings, "locked"],
  ]) {
    const spy = vi.spyOn(IDBObjectStore.prototype, "put").mockImplementation(function (row, ...rest) {
      if (isFatal(row)) throw new DOMException("injected fault", "QuotaExceededError");
      return put.call(this, row, ...rest);
    });
    expect(await failure(core.protectVault(miden, { password }))).toMatchObject({ code: "STORAGE_FAILED" });
    await closeAll();
    spy.mockRestore();
    miden = await open();
    expect([await statusOf(miden), await placesWith(keys)]).toEqual([
      status,
      status === "none" ? exposed : [],
    ]);
  }
});

test("passwords change, the last way in stays, and idle time locks", async () => {
  const miden = await open({ autoLockMs: 3_600_000 });
  for (const options of [{}, { password: "" }, { password: 5 }])
    expect(await failure(core.protectVault(miden, options))).toMatchObject({ field: "password" });
  expect(await failure(core.protectVault(miden, { password, passkey: true }))).toMatchObject({
    code: "UNSUPPORTED",
    message: expect.stringContaining("PRF"),
  });
  expect(await statusOf(miden)).toBe("none");
  await core.protectVault(miden, { password });
  expect(await failure(core.removeVaultWay(miden, "password"))).toMatchObject({ field: "id" });
  expect(await failure(core.changeVaultPassword(miden, "guess", "next"))).toMatchObject({
    code: "WRONG_PASSWORD",
    field: "oldPassword",
  });
  await core.changeVaultPassword(miden, password, "next");

  vi.useFakeTimers({ toFake: ["Date"] });
  const wait = (minutes) => vi.setSystemTime(Date.now() + minutes * 60_000);
  wait(40);
  window.dispatchEvent(new Event("keydown"));
  wait(40);
  expect(await statusOf(miden)).toBe("unlocked");
  wait(40);
  window.dispatchEvent(new Event("keydown"));
  expect(await statusOf(miden)).toBe("locked");
  expect(await failure(core.unlockVault(miden, { password }))).toMatchObject({ code: "WRONG_PASSWORD" });
  await core.unlockVault(miden, { password: "next" });
  expect(await statusOf(miden)).toBe("unlocked");
});

test("a session plays on while the vault is locked, unless it was asked to be inside", async () => {
  const miden = await open();
  const session = { owner: alice, fund: (to) => core.send(miden, pay(10n, { to })) };
  await core.initializeSession(miden, session);
  await core.protectVault(miden, { password });
  const inside = {
    storagePrefix: "inside",
    walletOptions: { vault: true },
    fund: () => Promise.reject(new Error("no")),
  };
  await failure(core.initializeSession(miden, inside));
  expect(await clearKeys()).toHaveLength(1);
  await core.lockVault(miden);
  const [outer, inner] = [
    (await core.getSession(miden, session)).current.accountId,
    (await core.getSession(miden, inside)).current.accountId,
  ];
  await core.send(miden, pay(1n, { from: outer }));
  expect(await failure(core.send(miden, pay(1n, { from: inner })))).toMatchObject(LOCKED);
});

test("a store that the first release wrote is protected, and spends", async () => {
  await closeAll();
  await restoreSandbox(parseJson(readFileSync(`test/fixtures/${FIXTURES[LINE].backup}`, "utf8")).tables);
  const keys = await clearKeys();
  const miden = await open();
  await core.protectVault(miden, { password });
  // Its session's key stays as it is.
  const left = await clearKeys();
  expect([keys.length > 1, left.length, await placesWith(keys.filter((key) => !left.includes(key)))]).toEqual(
    [true, 1, []],
  );
  const accounts = await Promise.all(
    (await core.getAccounts(miden)).map((header) => core.getAccount(miden, header)),
  );
  const from = accounts.find((account) => account.vault().fungibleAssets().length > 0);
  const assetId = from.vault().fungibleAssets()[0].faucetId();
  await core.send(miden, { from, to: carol, assetId, sendAll: true });
  expect(await balance(miden, from, assetId)).toBe(0n);
});

test("a vault of format 1 opens, with its claim", async () => {
  const { password, accountId, tables } = parseJson(
    readFileSync(`test/fixtures/${FIXTURES[LINE].vault}`, "utf8"),
  );
  await closeAll();
  await restoreSandbox(tables);
  const miden = await open();
  const [{ noteId, status }] = await core.getClaims(miden, { accountId });
  expect([status, await statusOf(miden)]).toEqual(["open", "locked"]);
  await core.unlockVault(miden, { password });
  await core.cancelClaim(miden, noteId);
  expect((await core.getActivity(miden, { accountId })).entries.map(({ kind }) => kind)).toEqual([
    "consume",
    "send",
    "consume",
  ]);
});

test("useBackupStatus names the private accounts that a backup no longer covers", async () => {
  const app = await mount(() => ({
    ...hooks.useExportStore(),
    ...hooks.useExportAccount(),
    ...hooks.useSend(),
    status: hooks.useBackupStatus(),
  }));
  await eventually(() =>
    expect(app.status).toMatchObject({ lastBackupAt: null, changedAccountIds: [alice, bob, carol].sort() }),
  );
  await app.exportStore();
  await eventually(() =>
    expect(app.status).toMatchObject({ lastBackupAt: expect.any(Number), changedAccountIds: [] }),
  );
  await app.send({ from: bob, to: carol, assetId: gem, amount: 1n });
  await eventually(() => expect(app.status.changedAccountIds).toEqual([bob]));
  await app.exportAccount(bob);
  await eventually(() => expect(app.status.changedAccountIds).toEqual([]));
});
