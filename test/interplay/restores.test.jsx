/** A restore forgets nothing, and the backup's status tells what no backup has. */
import * as hooks from "miden-hooks";
import * as core from "miden-hooks/core";
import { expect, test } from "vitest";
import {
  backupWithoutChain,
  balance,
  carol,
  closeAll,
  editStore,
  eventually,
  failure,
  gold,
  loseNext,
  mount,
  offer,
  open,
  pay,
  SESSION,
  sessionOf,
  STORE,
} from "./support";

const walletOf = async (miden) =>
  hooks.toBech32AccountId((await core.getSession(miden, SESSION)).current.accountId);

test("a merge keeps both sessions in sight, the live one's key out of the vault, and handled notes handled", async () => {
  const miden = await open();
  await core.initializeSession(miden, sessionOf(miden, 40n));
  const [first, backup, rewinding] = [
    await walletOf(miden),
    await backupWithoutChain(),
    await core.exportStore(miden),
  ];
  await core.resetSession(miden, SESSION);
  await core.initializeSession(miden, sessionOf(miden, 25n));
  const second = await walletOf(miden);
  await core.protectVault(miden, { password: "secret" });
  const shop = await mount(() => hooks.useNoteStream({ status: "all", key: "shop/1" }));
  await eventually(() => expect(shop.notes).toHaveLength(4));
  shop.markAllHandled();
  await eventually(async () => expect(await backupWithoutChain()).toContain("/handled/"));

  await core.importStore(miden, backup, STORE, { merge: true });
  const abandoned = [{ accountId: first, assets: [{ amount: 40n }] }];
  expect(await core.getSession(miden, SESSION)).toMatchObject({ step: "ready", balance: 25n, abandoned });
  await core.lockVault(miden);
  await core.send(miden, pay(1n, { from: second }));
  await closeAll();
  const reloaded = await mount(() => hooks.useNoteStream({ status: "consumed", key: "shop/1" }));
  await eventually(() => expect([reloaded.isLoading, reloaded.notes]).toEqual([false, []]));

  const next = await open();
  await core.unlockVault(next, { password: "secret" });
  await core.importStore(next, rewinding, STORE, { merge: true });
  expect([await walletOf(next), (await core.getSession(next, SESSION)).abandoned]).toMatchObject([
    second,
    abandoned,
  ]);
  await core.importStore(next, rewinding, STORE);
  expect(await walletOf(next)).toBe(first);
});

test("of two attempts under one key, the one that paid counts, whichever side of a restore has it", async () => {
  const payment = pay(30n, { idempotencyKey: "order" });
  let miden = await open();
  loseNext();
  await failure(core.send(miden, payment));
  const discarded = await backupWithoutChain();
  // As on another device, which has not seen the key.
  const forget = () =>
    editStore(({ settings }) => ({ settings: settings.filter(({ key }) => !key.includes("/intent/")) }));
  await forget();
  miden = await open();
  const { txId } = await core.send(miden, payment);
  const paid = await backupWithoutChain();

  const repeat = async () => (await core.send(miden, { ...payment, retryIfDiscarded: true })).txId;
  await core.importStore(miden, discarded, STORE);
  expect(await repeat()).toBe(txId);
  await forget();
  miden = await open();
  for (const backup of [discarded, paid]) await core.importStore(miden, backup, STORE);
  expect([await repeat(), await balance(miden)]).toEqual([txId, 70n]);
});

test("a key stays paid when a restore leaves its account out, and the account comes back", async () => {
  let miden = await open();
  const backup = await backupWithoutChain();
  const faucetId = await core.createFaucet(miden, { tokenSymbol: "TIN", maxSupply: 9n, authScheme: "ecdsa" });
  const minting = {
    faucetId,
    targetAccountId: carol,
    amount: 1n,
    idempotencyKey: "prize",
    retryIfDiscarded: true,
  };
  const { txId } = await core.mint(miden, minting);
  const file = await core.exportAccount(miden, faucetId);
  expect((await core.importStore(miden, backup, STORE)).leftOut).toHaveLength(1);
  await closeAll();
  miden = await open();
  await core.importAccount(miden, { type: "file", file });
  expect((await core.mint(miden, minting)).txId).toBe(txId);
});

test("the status is not clean while a key, a claim's code, an undelivered note or a payback is in no backup", async () => {
  const miden = await open();
  await core.exportStore(miden);
  const app = await mount(() => ({ status: hooks.useBackupStatus() }));
  const shows = (status) =>
    eventually(() => expect(app.status).toMatchObject({ isLoading: false, ...status }));
  const from = (await core.createWallet(miden, { storageMode: "public", authScheme: "ecdsa" }))
    .id()
    .toString();
  await shows({ changedAccountIds: [], newAccountIds: [from] });
  await core.internalTransfer(miden, pay(50n, { to: from }));
  const isCleanAfterBackup = async () => {
    await core.exportStore(miden);
    await shows({ changedAccountIds: [], newAccountIds: [], unsavedNoteIds: [] });
  };
  await isCleanAfterBackup();

  const { noteId } = await core.createClaim(miden, { from, assetId: gold, amount: 5n });
  await shows({ changedAccountIds: [from], unsavedNoteIds: [noteId] });
  await core.exportAccount(miden, from);
  await app.status.refetch();
  await shows({ changedAccountIds: [from] });
  await core.cancelClaim(miden, noteId);
  await shows({ changedAccountIds: [] });

  const { transport } = (await miden.ready()).chain;
  transport.send = () => Promise.reject(new Error("down"));
  const { outputNoteIds } = await core.send(miden, pay(1n, { from }));
  await shows({ changedAccountIds: [from], unsavedNoteIds: outputNoteIds });
  await isCleanAfterBackup();
  await core.swap(miden, offer(1n, 1n, { accountId: from, noteType: "public" }));
  await shows({ changedAccountIds: [from], unsavedNoteIds: [expect.any(String)] });
  await isCleanAfterBackup();
});
