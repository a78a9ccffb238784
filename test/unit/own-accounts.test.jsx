import * as hooks from "miden-hooks";
import * as core from "miden-hooks/core";
import { describe, expect, test } from "vitest";
import { COUNTER } from "../counter";
import {
  alice,
  bob,
  carol,
  closeAll,
  emptyProfile,
  eventually,
  failure,
  gold,
  keySigner,
  mount,
  open,
  pay,
} from "./support/app";

const ecdsa = { authScheme: "ecdsa" };
const newWallet = async (miden, options) =>
  (await core.createWallet(miden, { ...ecdsa, ...options })).id().toString();
const labelsOf = async (miden) => Object.fromEntries(await core.getAccountLabels(miden));

describe("labels", () => {
  test("each kind of account takes one, and another tab sees every change", async () => {
    const [app, tab] = [await mount(hooks.useAccountLabels), await open()];
    const wallet = await newWallet(tab, { label: " Savings " });
    const faucet = await core.createFaucet(tab, {
      ...ecdsa,
      tokenSymbol: "A",
      maxSupply: 1n,
      label: "<b>Mint</b>",
    });
    const { accountId } = await core.deployContract(tab, core.defineContract(COUNTER), { label: "Counter" });
    await eventually(() =>
      expect([...app.labels]).toEqual([
        [wallet, "Savings"],
        [faucet.id().toString(), "<b>Mint</b>"],
        [accountId, "Counter"],
      ]),
    );
    expect(app.labels.get(core.toBech32AccountId(wallet))).toBe("Savings");
    await core.setAccountLabel(tab, wallet, "Rent");
    await app.setLabel(faucet, null);
    await eventually(() => expect([...app.labels.values()]).toEqual(["Counter", "Rent"]));
  });

  test("a bad one changes nothing", async () => {
    const miden = await open();
    const { length } = await core.getAccounts(miden);
    for (const [options, field] of [
      [{ label: 7 }, "label"],
      [{ label: "x".repeat(101) }, "label"],
      [{ reuse: true }, "reuse"],
    ])
      expect(await failure(newWallet(miden, options))).toMatchObject({ code: "INVALID_ARGUMENT", field });
    expect(await core.getAccounts(miden)).toHaveLength(length);
  });

  test("two tabs that ask for one role get one account, of the kind that they ask for", async () => {
    const tabs = [await open(), await open()];
    await core.setAccountLabel(tabs[0], gold, "Main");
    const [first, second] = await Promise.all(
      tabs.map((tab) => newWallet(tab, { label: "Main", reuse: true })),
    );
    expect(second).toBe(first);
    expect(first).not.toBe(gold);
    expect(await newWallet(tabs[0], { label: "Main" })).not.toBe(first);
  });

  test("a backup has them, the later of two stays, and an account that is left out takes its own along", async () => {
    let miden = await open();
    for (const [id, label] of [
      [alice, "Alice"],
      [bob, "Bob"],
      [carol, "Carol"],
    ])
      await core.setAccountLabel(miden, id, label);
    const backup = await core.exportStore(miden);
    await core.setAccountLabel(miden, alice, "Mine");
    await core.setAccountLabel(miden, bob, "");
    await newWallet(miden, { label: "Newer" });
    await core.importStore(miden, backup);
    expect(await labelsOf(miden)).toEqual({ [alice]: "Mine", [carol]: "Carol" });
    miden = await emptyProfile();
    await core.importStore(miden, backup, undefined);
    expect(await labelsOf(miden)).toEqual({ [alice]: "Alice", [bob]: "Bob", [carol]: "Carol" });
  });
});

describe("the active account", () => {
  test("the first wallet stays active until another is selected, and that outlives a reload", async () => {
    const tab = await emptyProfile();
    let app = await mount(hooks.useActiveAccount);
    await eventually(() => expect([app.isLoading, app.accountId, app.accountIds]).toEqual([false, null, []]));
    const ids = [await newWallet(tab)];
    await eventually(() => expect(app.accountId).toBe(ids[0]));
    // Lists are sorted by id, so one that sorts first is the one that could take its place.
    while (ids.at(-1) >= ids[0] && ids.length < 12) ids.push(await newWallet(tab));
    await eventually(() => expect(app.accountIds).toEqual(ids.toSorted()));
    expect(app.accountId).toBe(ids[0]);
    await core.selectAccount(tab, ids[1]);
    await eventually(() => expect(app.accountId).toBe(ids[1]));
    await closeAll();
    app = await mount(hooks.useActiveAccount);
    await eventually(() => expect(app.accountId).toBe(ids[1]));
  });

  test("no faucet, contract or session is ever among them", async () => {
    const seen = new Set();
    const app = await mount(() => {
      const active = hooks.useActiveAccount();
      for (const id of active.accountIds) seen.add(id);
      return active;
    });
    const miden = await open();
    const { accountIds } = await core.getActiveAccount(miden);
    expect(accountIds).toEqual(expect.arrayContaining([alice, bob, carol]));
    const contract = await core.deployContract(miden, core.defineContract(COUNTER));
    await core.initializeSession(miden, { fund: (to) => core.send(miden, pay(1n, { to })) });
    const session = (await core.getSession(miden)).current.accountId;
    await core.resetSession(miden);
    for (const id of [gold, contract.accountId, session])
      expect(await failure(app.select(id))).toMatchObject({ code: "ACCOUNT_NOT_FOUND", field: "accountId" });
    expect([...seen]).toEqual(accountIds);
  });

  test("a signer's account goes before a wallet that nobody chose", async () => {
    await core.getActiveAccount(await open());
    const miden = await open({}, keySigner());
    const { signerAccountId } = miden;
    expect(await core.getActiveAccount(miden)).toMatchObject({ accountId: signerAccountId });
    await core.selectAccount(miden, bob);
    expect(await core.getActiveAccount(miden)).toMatchObject({ accountId: bob });
  });
});

test("useToken reads and writes amounts in whole tokens, and guesses no decimals", async () => {
  const miden = await open();
  const faucet = await core.createFaucet(miden, {
    ...ecdsa,
    tokenSymbol: "CENT",
    decimals: 2,
    maxSupply: 900n,
  });
  const renders = [];
  const app = await mount(() => {
    renders.push(hooks.useToken(faucet));
    return { token: renders.at(-1), none: hooks.useToken(undefined) };
  });
  await eventually(() =>
    expect(app.token).toMatchObject({ symbol: "CENT", maxSupply: 900n, isLoading: false }),
  );
  expect([app.token.format(1336n), app.token.parse(" 13.36 ")]).toEqual(["13.36", 1336n]);
  expect([renders[0].isLoading, renders[0].format(1336n), app.none.isLoading]).toEqual([true, "", false]);
  for (const { parse } of [renders[0], app.none]) expect(() => parse("1")).toThrow(/decimals are unknown/);

  const stranger = await core.getToken(await emptyProfile(), faucet);
  expect(stranger.format(1336n)).toBe("1336");
  expect(() => stranger.parse("1")).toThrow(/decimals are unknown/);
});

test("a backup counts only once it is saved", async () => {
  const miden = await open();
  const refused = await failure(
    core.exportStore(miden, { save: () => Promise.reject(new Error("Cancelled")) }),
  );
  expect(refused).toMatchObject({ field: "save", shortMessage: "The backup was not saved." });
  expect((await core.getBackupStatus(miden)).lastBackupAt).toBeNull();
  let saved;
  expect(await core.exportStore(miden, { save: (backup) => (saved = backup) })).toBe(saved);
  expect((await core.getBackupStatus(miden)).changedAccountIds).toEqual([]);
});
