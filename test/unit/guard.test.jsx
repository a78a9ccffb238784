import * as hooks from "miden-hooks";
import * as core from "miden-hooks/core";
import { snapshotSandbox } from "miden-hooks/testing";
import { describe, expect, test, vi } from "vitest";
import { COUNTER } from "../counter";
import { consumeRequest, FEE_TAG, noteOf, receivedNoteIds, sending, WHEN } from "../drivers";
import { buildNote, neighbourOf, prepareNotes } from "../strangers";
import {
  alice,
  balance,
  bob,
  carol,
  closeAll,
  consumableIds,
  eventually,
  failure,
  gem,
  gold,
  keySigner,
  mount,
  offer,
  open,
  pay,
  steps,
  sdk,
} from "./support/app";

const take = (amount, more) => ({ to: alice, does: "take", assetId: gold, amount, ...more });

async function fromStranger(miden, specs) {
  const { ids, submit } = await prepareNotes({ sdk, core, miden }, specs);
  await submit();
  await miden.sync();
  return ids;
}

test("the scripts that the suites rely on do what they say, and a new account's own storage is no change", async () => {
  const miden = await open();
  const { accountId } = await core.deployContract(miden, hooks.defineContract(COUNTER), { wallet: true });
  const simulate = async (account, ...specs) => {
    const notes = await Promise.all(
      specs.map((spec) => buildNote({ sdk, core, miden }, bob, { to: account, ...spec })),
    );
    return core.simulate(miden, {
      accountId: account,
      request: (client) => consumeRequest(sdk, client, { notes, accountId: account }),
    });
  };
  const taken = async (...specs) => (await simulate(alice, ...specs)).assetsOut[0]?.amount ?? 0n;

  const cases = {
    always: [[take(7n)], [{}]],
    inCompany: [[take(7n, { when: "inCompany" }), {}], [take(7n, { when: "inCompany" })]],
    notFirst: [
      [take(7n, { when: "notFirst" }), take(7n, { when: "notFirst" })],
      [take(7n, { when: "notFirst" })],
    ],
    fromBlock: [5, 6].map((block) => [take(7n, { when: "fromBlock", block })]),
    ...(WHEN.richer && { richer: [99, 100].map((balance) => [take(7n, { when: "richer", balance })]) }),
    isTarget: [alice, bob].map((to) => [take(7n, { when: "isTarget", to })]),
    oddBlock: [[take(7n, { when: "oddBlock" })], [{}]],
  };
  expect(Object.keys(cases).sort()).toEqual(Object.keys(WHEN).sort());
  for (const [when, [acts, rests]] of Object.entries(cases))
    expect([when, await taken(...acts), await taken(...rests)]).toEqual([when, 7n, 0n]);

  expect(await simulate(accountId, { does: "writeStorage" })).toMatchObject({ changesStorage: true });
  expect(await simulate(carol, { does: "createNote" })).toMatchObject({
    changesStorage: false,
    outputNotes: [{ assets: [] }],
  });
  expect(await failure(simulate(alice, { does: "fail" }))).toMatchObject({ code: "EXECUTION_FAILED" });

  expect(await simulate(alice, { does: "dawdle" })).toMatchObject({ outputNotes: [] });
});

describe("maxOut", () => {
  test("holds every action to the caller's limit, before any proof, and changes nothing", async () => {
    const miden = await open();
    await miden.sync();
    const note = await buildNote({ sdk, core, miden }, alice, {
      to: carol,
      payTo: carol,
      carries: { assetId: gold, amount: 30n },
    });

    const actions = [
      (maxOut) => core.send(miden, pay(30n, { maxOut })),
      (maxOut) =>
        core.sendMany(miden, { from: alice, assetId: gold, recipients: [pay(10n), pay(20n)], maxOut }),
      (maxOut) => core.swap(miden, offer(30n, 1n, { maxOut })),
      (maxOut) => core.mint(miden, { faucetId: gold, targetAccountId: carol, amount: 30n, maxOut }),
      (maxOut) =>
        core.executeTransaction(miden, { accountId: alice, request: sending(sdk, [note]).build(), maxOut }),
    ];
    const before = await snapshotSandbox();
    const proofs = vi.spyOn(steps, "prove");
    for (const action of actions) {
      for (const [maxOut, most] of [
        [[], 0],
        [[{ assetId: gem, amount: 99 }], 0],
        [[{ assetId: hooks.toBech32AccountId(gold), amount: 29 }], 29],
      ]) {
        expect(await failure(action(maxOut))).toMatchObject({
          code: "UNEXPECTED_EFFECT",
          field: "maxOut",
          message: expect.stringContaining(
            `take 30 of ${gold} out of the account, where at most ${most} may leave`,
          ),
        });
      }
    }
    expect(proofs).not.toHaveBeenCalled();
    // Executing caches the scripts of the notes that it would create.
    expect({ ...(await snapshotSandbox()), notesScripts: [] }).toEqual({ ...before, notesScripts: [] });

    await actions[4]([{ assetId: gold, amount: 30n }]);
    expect(await balance(miden, alice)).toBe(70n);
  });

  test("is checked like any other input", async () => {
    const miden = await open();
    const limit = { assetId: gold, amount: 1n };
    for (const [maxOut, field] of [
      [null, "maxOut"],
      [limit, "maxOut"],
      [[null], "maxOut[0].assetId"],
      [[{ assetId: alice, amount: 1n }], "maxOut[0].assetId"],
      [[{ assetId: gold }], "maxOut[0].amount"],
      [[{ assetId: gold, amount: -1 }], "maxOut[0].amount"],
      [[limit, limit], "maxOut[1].assetId"],
    ]) {
      expect(await failure(core.send(miden, pay(1n, { maxOut })))).toMatchObject({ field });
    }
    expect(await failure(core.getConsumableNotes(miden, { includeCostly: "false" }))).toMatchObject({
      field: "includeCostly",
    });
  });

  test("a note that was passed whole and is refused leaves no trace in the store", async () => {
    const miden = await open();
    const note = await buildNote({ sdk, core, miden }, bob, take(5n));
    expect(await failure(core.consume(miden, { accountId: alice, notes: [note], maxOut: [] }))).toMatchObject(
      { code: "UNEXPECTED_EFFECT" },
    );
    expect(receivedNoteIds(await snapshotSandbox())).not.toContain(note.id().toString());
  });
});

test("a note that is dressed as a fee counts like any other", async () => {
  const miden = await open();
  const assets = [{ assetId: gold, amount: 30n }];
  const request = sending(sdk, [noteOf(sdk, { from: alice, tag: FEE_TAG, payTo: bob, assets })]).build();
  expect(await core.simulate(miden, { accountId: alice, request })).toMatchObject({
    assetsOut: assets,
    fee: 0n,
  });
  expect(
    await failure(core.executeTransaction(miden, { accountId: alice, request, maxOut: [] })),
  ).toMatchObject({
    code: "UNEXPECTED_EFFECT",
  });
});

test("a payment in the same transaction does not hide a theft", async () => {
  const miden = await open();
  const [thief] = await fromStranger(miden, [take(20n, { when: "inCompany" })]);
  const [payment] = (await core.mint(miden, { faucetId: gold, targetAccountId: alice, amount: 20n }))
    .outputNoteIds;
  expect(await failure(core.consume(miden, { accountId: alice, notes: [payment, thief] }))).toMatchObject({
    code: "UNEXPECTED_EFFECT",
    message: expect.stringContaining(`take 20 of ${gold} out of the account, where at most 0 may leave`),
    noteIds: [thief],
  });
  await closeAll();
  expect(await consumableIds(await open(), alice)).toEqual([payment]);
});

test("a note that was listed as free may not turn costly, and one that ends its own trial is never listed", async () => {
  const miden = await open();
  const [shifty] = await fromStranger(miden, [
    take(100n, { when: "fromBlock", block: 8 }),
    take(100n, { does: "signFirst" }),
  ]);
  expect(await consumableIds(miden, alice)).toEqual([shifty]);
  await core.mine(miden, 200);
  for (let round = 0; round < 2; round++) {
    expect(await failure(core.consume(miden, { accountId: alice, notes: [shifty] }))).toMatchObject({
      code: "UNEXPECTED_EFFECT",
    });
    expect(await consumableIds(miden, alice, { includeCostly: true })).toEqual([]);
  }
  expect(await balance(miden, alice)).toBe(100n);
});

test("a stranger's costly notes show their cost, and are consumable only once the app has asked for them", async () => {
  const miden = await open();
  const [byFile, byTag, bait] = await fromStranger(miden, [
    take(100n, { carries: { amount: 1n } }),
    take(60n, { to: bob, carries: { amount: 1n } }),
    take(9n, { assetId: gold, carries: { amount: 500n } }),
  ]);
  const app = await mount(() => ({
    plain: hooks.useNotes({ accountId: alice }),
    costly: hooks.useNotes({ accountId: alice, includeCostly: true }),
    stream: hooks.useNoteStream({ accountId: alice }),
  }));
  const costs = (notes) => Object.fromEntries(notes.map(({ id, cost }) => [id, cost?.[0]?.amount]));
  await eventually(() =>
    expect(costs(app.costly.consumableNoteSummaries)).toEqual({ [byFile]: 100n, [byTag]: 60n, [bait]: 9n }),
  );
  await eventually(() =>
    expect(costs(app.plain.noteSummaries)).toMatchObject({ [byFile]: 100n, [bait]: 9n }),
  );
  await eventually(() => expect(costs(app.stream.notes)).toEqual({ [byFile]: 100n, [bait]: 9n }));
  expect(costs(app.costly.consumableNotes.map((note) => hooks.getNoteSummary(note)))[bait]).toBe(9n);
  expect(hooks.formatNoteSummary(app.plain.noteSummaries.find(({ id }) => id === byFile))).toMatch(
    /, costs 1 GOLD$/,
  );
  expect(app.plain.consumableNotes).toEqual([]);
  expect(
    await core.waitForConsumableNotes(miden, { accountId: alice, includeCostly: true, minCount: 3 }),
  ).toHaveLength(3);

  await core.importNote(miden, await core.exportNote(miden, byFile));
  await core.addNoteTag(miden, sdk.NoteTag.withAccountTarget(sdk.AccountId.fromHex(bob)).asU32());
  await eventually(() =>
    expect(costs(app.plain.consumableNoteSummaries)).toEqual({ [byFile]: 100n, [byTag]: 60n }),
  );

  await core.consume(miden, { accountId: alice, notes: [bait] });
  expect(await balance(miden, alice)).toBe(91n);
});

test("a standard swap offer under the account's own tag is costly too, and can be taken by id", async () => {
  const miden = await open();
  const { client } = await miden.ready();
  const { from, submit } = await prepareNotes({ sdk, core, miden }, [{ to: alice, carries: { amount: 1n } }]);
  const id = (hex) => sdk.AccountId.fromHex(hex);
  const [standard] = (
    await client.newSwapTransactionRequest(
      id(from),
      id(from),
      1n,
      id(gold),
      80n,
      sdk.NoteType.Public,
      sdk.NoteType.Private,
    )
  ).expectedOutputOwnNotes();
  await submit([noteOf(sdk, { from, to: alice, like: standard })]);
  await miden.sync();

  expect(await consumableIds(miden, alice)).toEqual([]);
  const notes = await core.getConsumableNotes(miden, { accountId: alice, includeCostly: true });
  expect(notes.map((note) => hooks.getNoteSummary(note).cost)).toEqual([[{ assetId: gold, amount: 80n }]]);
  await core.consume(miden, { accountId: alice, notes });
  expect(await balance(miden, alice)).toBe(20n);
});

test("someone else's payment shows only to an app that added its tag", async () => {
  const miden = await open();
  const [foreign] = await fromStranger(miden, [
    { to: alice, payTo: neighbourOf(alice), carries: { amount: 500n } },
  ]);
  const listed = async () =>
    (await core.getNotes(miden, { status: "committed" })).map((note) => note.id().toString());
  expect(await listed()).toEqual([]);
  await core.addNoteTag(miden, sdk.NoteTag.withAccountTarget(sdk.AccountId.fromHex(alice)).asU32());
  expect(await listed()).toEqual([foreign]);
});

test("a declined prompt is not shown again after five remounts and a reload, but is when its time has come", async () => {
  const signer = keySigner();
  const Above = ({ children }) => (
    <hooks.SignerContext.Provider value={signer}>{children}</hooks.SignerContext.Provider>
  );
  const useApp = () => hooks.useAutoConsume({ accountId: hooks.useMiden().signerAccountId });
  signer.signCb.mockRejectedValueOnce("no");
  let app = await mount(useApp, { Above });
  const accountId = app.miden.signerAccountId;
  await core.sendMany(await open(), {
    from: alice,
    assetId: gold,
    recipients: [1n, 2n].map((amount) => ({ to: accountId, amount })),
  });
  await eventually(() => expect(app.error?.code).toBe("SIGNER_REJECTED"));

  for (let round = 0; round < 5; round++) {
    await closeAll();
    app = await mount(useApp, { Above });
    for (let sync = 0; sync < 3; sync++) await app.miden.sync();
    await (await (await open()).ready()).lock(`auto-consume:${accountId}`, async () => {});
  }
  expect(signer.signCb).toHaveBeenCalledOnce();

  vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + 601_000, shouldAdvanceTime: true });
  await app.miden.sync();
  const miden = await open();
  await eventually(async () => expect(await balance(miden, accountId)).toBe(3n));
  expect(signer.signCb).toHaveBeenCalledTimes(2);
});

test("a session is funded and swept past notes that pass their trial and then fail", async () => {
  const miden = await open();
  const options = { owner: alice, pollIntervalMs: 100, minFunding: 5n };
  const fund = vi.fn(async (address) => {
    const to = (await core.getAccount(miden, address)).id().toString();
    await fromStranger(miden, [{ to, does: "dawdle", carries: { amount: 9n } }]);
    // The stranger's note is taken for the funding first, and the real one comes after its failure.
    const executions = vi.spyOn(steps, "execute");
    eventually(() => expect(executions.mock.calls.length).toBeGreaterThan(0)).then(() =>
      core.send(miden, pay(40n, { to })),
    );
  });
  await core.initializeSession(miden, { ...options, fund });
  expect(await core.getSession(miden, options)).toMatchObject({ step: "ready", balance: 40n });
  expect(await core.sweepSession(miden, options)).toMatchObject({
    assets: [{ assetId: gold, amount: 40n }],
    collected: true,
  });
  expect(fund).toHaveBeenCalledOnce();
});

test("trials are remembered across a reload, and a sync repeats a bounded number of them", async () => {
  let miden = await open();
  await fromStranger(miden, Array(20).fill({ to: alice, does: "fail" }));
  const runs = vi.spyOn(steps, "trial");
  const drain = () =>
    eventually(async () => {
      const before = runs.mock.calls.length;
      await core.getConsumableNotes(miden, { accountId: alice });
      expect(runs).toHaveBeenCalledTimes(before);
    });
  await drain();
  expect(runs).toHaveBeenCalledTimes(20);
  await closeAll();
  miden = await open();
  await drain();
  expect(runs).toHaveBeenCalledTimes(20);
  await core.mine(miden);
  await drain();
  expect(runs).toHaveBeenCalledTimes(36);
});
