import * as hooks from "miden-hooks";
import * as core from "miden-hooks/core";

import { expect, test } from "vitest";
import { KEY_TABLE, withoutAccount, LINE, schemeOf } from "../drivers";
import {
  alice,
  editStore,
  eventually,
  failure,
  gold,
  mount,
  open,
  pay,
  sdk,
  STORE,
  useGold,
} from "./support/app";

test("new accounts have the specified defaults, and show in the list", async () => {
  const app = await mount(() => ({
    wallets: hooks.useCreateWallet(),
    faucets: hooks.useCreateFaucet(),
    list: hooks.useAccounts(),
  }));
  const wallet = await app.wallets.createWallet();
  expect([wallet.isPrivate(), schemeOf(wallet)]).toEqual([true, "falcon"]);
  if (LINE === "0.13") expect(wallet.isUpdatable()).toBe(true);
  const faucet = await app.faucets.createFaucet({
    tokenSymbol: "NEW",
    maxSupply: 5,
    authScheme: sdk.AuthScheme.AuthEcdsaK256Keccak,
  });
  await eventually(() => expect([app.list.wallets.length, app.list.faucets.length]).toEqual([4, 3]));
  expect(app.wallets).toMatchObject({ wallet, isCreating: false });
  expect(app.faucets.faucet).toBe(faucet);
  expect(sdk.BasicFungibleFaucetComponent.fromAccount(faucet).decimals()).toBe(8);
});

test("an exported account imports into a store that lacks it, and spends", async () => {
  const bytes = await (await mount(hooks.useExportAccount)).exportAccount(alice);
  await editStore((tables) => ({ ...withoutAccount(tables, alice), [KEY_TABLE]: [] }));
  const app = await mount(() => ({
    ...hooks.useImportAccount(),
    send: hooks.useSend().send,
    left: useGold(alice),
  }));
  const file = sdk.AccountFile.deserialize(bytes);
  await app.importAccount({ type: "file", file });
  await app.send(pay(1n));
  // The file is now older than the store, which must keep its own state.
  await app.importAccount({ type: "file", file: bytes.buffer });
  await eventually(() => expect(app.left.amount).toBe(99n));
  expect(file.accountId().toString()).toBe(alice);
  expect((await app.importAccount({ type: "id", accountId: gold })).isFaucet()).toBe(true);
});

test("a seed brings back the key of a wallet that is only watched", async () => {
  const seed = new Uint8Array(32).fill(3);
  let miden = await open();
  const accountId = (
    await core.createWallet(miden, { storageMode: "public", authScheme: "ecdsa", initSeed: seed })
  )
    .id()
    .toString();
  const { outputNoteIds: notes } = await core.send(miden, pay(5n, { to: accountId }));
  await editStore(() => ({ [KEY_TABLE]: [] }));
  miden = await open();
  expect(await failure(core.consume(miden, { accountId, notes }))).toMatchObject({ code: "KEY_NOT_FOUND" });
  await core.importAccount(miden, { type: "seed", seed, authScheme: "ecdsa" });
  await core.consume(miden, { accountId, notes });
  expect(await core.getBalance(miden, { accountId, assetId: gold })).toBe(5n);
  expect((await indexedDB.databases()).map(({ name }) => name)).toEqual([STORE]);
});
