import { QueryClient } from "@tanstack/react-query";
import * as hooks from "miden-hooks";
import * as core from "miden-hooks/core";
import { expect, test, vi } from "vitest";
import { BEARER_NOTE, unmatchedFilter } from "../drivers";
import {
  alice,
  bob,
  carol,
  customNoteRequest,
  eventually,
  gem,
  gold,
  mount,
  open,
  pay,
  steps,
  sdk,
  settle,
  useGold,
} from "./support/app";

const idsOf = (summaries) => summaries.map(({ id }) => id).sort();

test("a sync that changes nothing renders nothing and reads nothing", async () => {
  await core.send(await open(), pay(5n));
  let renders = 0;
  const app = await mount(() => {
    renders++;
    const reads = [
      hooks.useAccounts(),
      hooks.useAccount(alice),
      { ...hooks.useNotes() },
      useGold(alice),
      hooks.useTransactionHistory(),
      hooks.useNoteStream(),
      hooks.useOutbox(),
    ];
    return {
      isLoading: reads.some((read) => read.isLoading),
      sync: hooks.useSyncState().sync,
      ...hooks.useSandbox(),
    };
  });
  await eventually(() => expect(app.isLoading).toBe(false));
  await settle();
  const spies = ["account", "accounts", "notes", "history"].map((name) => vi.spyOn(steps, name));
  renders = 0;
  await app.sync();
  await app.mine(2);
  await settle();
  expect(renders).toBe(0);
  expect(spies.flatMap((spy) => spy.mock.calls)).toEqual([]);
});

test("many components reading one thing cause one SDK call", async () => {
  const spies = ["account", "accounts", "notes"].map((name) => vi.spyOn(steps, name));
  const useReads = () => [hooks.useAccount(carol), hooks.useAccounts(), hooks.useNotes()];
  const app = await mount(() => ({ reads: [...useReads(), ...useReads(), ...useReads()] }));
  await eventually(() => expect(app.reads.some((read) => read.isLoading)).toBe(false));
  const accountsRead = spies[0].mock.calls.map(([id]) => id.toString());
  expect(accountsRead.sort()).toEqual([carol, gem, gold].sort());
  expect([spies[1].mock.calls.length, spies[2].mock.calls.length]).toEqual([1, 1]);
});

test("a transaction replaces only the objects that it changed, and raises its events", async () => {
  const events = [];
  const useEvent = (name) => hooks.useMidenEvent(name, (event) => events.push([name, event]));
  const app = await mount(() => {
    useEvent("noteReceived");
    useEvent("transactionCommitted");
    useEvent("accountChanged");
    useEvent("sync");
    return {
      a: hooks.useAccount(alice),
      b: hooks.useAccount(bob),
      list: hooks.useAccounts(),
      ...hooks.useSend(),
    };
  });
  await eventually(() => expect([app.b.isLoading, app.list.isLoading]).toEqual([false, false]));
  const before = { bob: app.b.account, faucets: app.list.faucets };
  expect([app.list.wallets.length, app.list.faucets.length]).toEqual([3, 2]);
  const { txId, outputNoteIds } = await app.send(pay(5n));
  await eventually(() => expect(app.a.getBalance(hooks.toBech32AccountId(gold))).toBe(95n));
  expect(app.a.assets).toEqual([
    expect.objectContaining({ assetId: gold, amount: 95n, symbol: "GOLD", decimals: 2 }),
  ]);
  expect(app.b.account).toBe(before.bob);
  expect(app.list.faucets[0]).toBe(before.faucets[0]);
  expect(events.filter(([name]) => name !== "sync")).toEqual([
    ["accountChanged", { accountId: alice }],
    ["transactionCommitted", { transactionId: txId }],
    [
      "noteReceived",
      { noteId: outputNoteIds[0], sender: alice, to: carol, assets: [{ assetId: gold, amount: 5n }] },
    ],
  ]);
  expect(events.at(-1)).toEqual(["sync", { syncHeight: 5 }]);
});

test("an account reference works in every form", async () => {
  const miden = await open();
  const address = hooks.toBech32AccountId(alice);
  const account = await core.getAccount(miden, alice);
  const header = (await core.getAccounts(miden)).find((each) => each.id().toString() === alice);
  const id = account.id();
  const forms = [
    alice,
    alice.toUpperCase(),
    alice.slice(2),
    address,
    address.split("_")[0],
    address.toUpperCase(),
    ` ${address}\n`,
    `miden:${address}`,
    `MIDEN:${address.toUpperCase()}`,
    `miden:${alice}`,
    id,
    account,
    header,
  ];
  const app = await mount(() => ({ amounts: forms.map((form) => useGold(form).amount) }));
  await eventually(() => expect(app.amounts).toEqual(forms.map(() => 100n)));
  await core.send(
    miden,
    pay(1n, {
      from: id,
      to: hooks.toBech32AccountId(carol).toUpperCase(),
      assetId: await core.getAccount(miden, gold),
    }),
  );
  expect([id.toString(), account.id().toString(), header.id().toString()]).toEqual([alice, alice, alice]);
});

test("reads stay idle without their argument, and report a bad one", async () => {
  const app = await mount(() => ({
    idle: hooks.useAccount(undefined),
    bad: hooks.useAccount("0x12"),
    wallet: hooks.useBalance({ accountId: alice, assetId: bob }),
  }));
  const { error } = app.bad;
  app.rerender();
  expect(app.idle).toMatchObject({ account: null, isLoading: false, error: null });
  expect(app.bad).toMatchObject({
    isLoading: false,
    error: { code: "INVALID_ACCOUNT_ID", field: "accountId" },
  });
  expect(app.bad.error).toBe(error);
  await eventually(() => expect(app.wallet.error).toMatchObject({ code: "NOT_A_FAUCET", field: "assetId" }));
});

test("asset metadata follows the faucet, and an app's QueryClient gets plain keys", async () => {
  const queryClient = new QueryClient();
  const config = {
    queryClient,
    tokens: { [hooks.toBech32AccountId(gold)]: { name: "Gold", logoUri: "/gold.svg" } },
  };
  const app = await mount(
    () => ({ ...hooks.useAssetMetadata([gold]), ...hooks.useMint(), balance: useGold(alice) }),
    { config },
  );
  const expected = {
    assetId: gold,
    symbol: "GOLD",
    decimals: 2,
    maxSupply: 1000n,
    name: "Gold",
    logoUri: "/gold.svg",
  };
  await eventually(() =>
    expect(app.assetMetadata.get(hooks.toBech32AccountId(gold))).toEqual({ ...expected, supply: 100n }),
  );
  await app.mint({ faucetId: gold, targetAccountId: carol, amount: 7 });
  await eventually(() => expect(app.assetMetadata.get(gold).supply).toBe(107n));
  const parts = queryClient
    .getQueryCache()
    .getAll()
    .flatMap(({ queryKey }) => queryKey);
  expect(new Set(parts.map((part) => typeof part))).toEqual(new Set(["string"]));
});

test("note filters narrow every list, and the consumable list agrees with the SDK's", async () => {
  const miden = await open();
  const sent = await core.sendMany(miden, {
    from: alice,
    assetId: gold,
    recipients: [
      { to: carol, amount: 1n },
      { to: bob, amount: 2n, noteType: "public" },
    ],
  });
  const locked = await core.send(miden, pay(3n, { timelockHeight: 1000 }));
  const [toCarol, toBob] = sent.outputNoteIds;
  const app = await mount(() => ({
    all: hooks.useNotes(),
    carol: hooks.useNotes({ accountId: carol }),
    spent: hooks.useNotes({ status: "consumed" }),
    fromAlice: hooks.useNotes({
      sender: hooks.toBech32AccountId(alice),
      excludeIds: [toCarol.toUpperCase()],
    }),
  }));
  await eventually(() => expect(app.all.notes).toHaveLength(5));
  expect(idsOf(app.carol.noteSummaries)).toEqual([toCarol, ...locked.outputNoteIds].sort());
  expect(idsOf(app.carol.consumableNoteSummaries)).toEqual([toCarol]);
  expect([app.spent.notes.length, app.spent.consumableNotes.length]).toEqual([2, 0]);
  expect(idsOf(app.fromAlice.consumableNoteSummaries)).toEqual([toBob]);
  expect(hooks.formatNoteSummary(app.fromAlice.consumableNoteSummaries[0])).toBe(
    `0.02 GOLD from ${hooks.toBech32AccountId(alice)}`,
  );
  expect(hooks.getNoteSummary(app.carol.consumableNotes[0], () => ({ symbol: "X" }))).toEqual({
    id: toCarol,
    sender: hooks.toBech32AccountId(alice),
    assets: [{ assetId: gold, amount: 1n, symbol: "X" }],
  });

  const pairs = (records) =>
    records
      .flatMap((record) =>
        record
          .noteConsumability()
          .filter((each) => each.consumptionStatus().consumableAfterBlock() === undefined)
          .map((each) => `${record.inputNoteRecord().id()} ${each.accountId()}`),
      )
      .sort();
  expect(pairs(app.all.consumableNotes)).toEqual(pairs(await app.miden.client.getConsumableNotes()));
  expect(pairs(app.all.consumableNotes)).toHaveLength(2);
});

test("a custom note is trial-run only for a component that reads the consumable list, and only once", async () => {
  const miden = await open();
  const request = customNoteRequest(await core.compileNoteScript(miden, { code: BEARER_NOTE }));
  const { outputNoteIds } = await core.executeTransaction(miden, { accountId: alice, request });
  const trials = vi.spyOn(steps, "trial");
  const app = await mount(() => ({ list: hooks.useNotes({ accountId: carol }), ...hooks.useSandbox() }));
  await eventually(() => expect(app.list.notes).toHaveLength(1));
  await app.mine();
  expect(trials).not.toHaveBeenCalled();
  await eventually(() => expect(idsOf(app.list.consumableNoteSummaries)).toEqual(outputNoteIds));
  await app.mine(3);
  await settle();
  expect(trials).toHaveBeenCalledOnce();
});

test("history takes ids and filters, and leaves the caller's objects usable", async () => {
  const miden = await open();
  const [first, second] = await core.getTransactions(miden);
  const id = first.id();
  const filters = [
    sdk.TransactionFilter.all(),
    sdk.TransactionFilter.uncommitted(),
    sdk.TransactionFilter.ids([first.id(), second.id()]),
    unmatchedFilter(sdk),
  ];
  const app = await mount(() => ({
    counts: filters.map((filter) => hooks.useTransactionHistory({ filter, id }).records.length),
    inline: hooks.useTransactionHistory({ filter: sdk.TransactionFilter.all() }),
    frozen: hooks.useTransactionHistory({ refreshOnSync: false }),
    one: hooks.useTransactionHistory({ id }),
  }));
  await eventually(() => expect([...app.counts, app.frozen.records.length]).toEqual([4, 0, 2, 0, 4]));
  expect(app.one.status).toBe("committed");
  await core.send(miden, pay(1n));
  await eventually(() => expect([...app.counts, app.inline.records.length]).toEqual([5, 0, 2, 0, 5]));
  expect(app.frozen.records).toHaveLength(4);
  await app.frozen.refetch();
  await eventually(() => expect(app.frozen.records).toHaveLength(5));
  expect(await app.miden.client.getTransactions(filters[2])).toHaveLength(2);
  expect(id.toHex()).toBe(app.one.record.id().toHex());
});
