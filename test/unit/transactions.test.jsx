import * as hooks from "miden-hooks";
import * as core from "miden-hooks/core";
import { snapshotSandbox } from "miden-hooks/testing";
import { describe, expect, test, vi } from "vitest";
import { LINE, txScriptOf } from "../drivers";
import {
  alice,
  balance,
  bob,
  carol,
  eventually,
  failure,
  gate,
  gem,
  gold,
  mount,
  offer,
  open,
  pay,
  steps,
  sdk,
  useGold,
} from "./support/app";

test("mint 100, consume, send 30, consume: 70 and 30, with no refetch", async () => {
  const rendered = [];
  const app = await mount(() => {
    const sending = hooks.useSend();
    if (rendered.at(-1) !== sending.stage) rendered.push(sending.stage);
    return {
      sending,
      mint: hooks.useMint().mint,
      consume: hooks.useConsume().consume,
      ...hooks.useWaitForCommit(),
      ...hooks.useWaitForNotes(),
      history: hooks.useTransactionHistory(),
      amounts: [useGold(bob).amount, useGold(carol).amount],
    };
  });
  const stages = [];
  const results = [await app.mint({ faucetId: gold, targetAccountId: bob, amount: 100n })];
  results.push(
    await app.consume({ accountId: bob, notes: await app.waitForConsumableNotes({ accountId: bob }) }),
  );
  results.push(await app.sending.send(pay(30, { from: bob, onStage: (stage) => stages.push(stage) })));
  results.push(await app.consume({ accountId: carol, noteIds: results[2].outputNoteIds }));

  await eventually(() => expect(app.amounts).toEqual([70n, 30n]));
  expect(stages).toEqual(["executing", "proving", "submitting", "complete"]);
  expect(rendered).toEqual(["idle", ...stages]);
  expect(app.sending).toMatchObject({ result: results[2], isLoading: false, error: null, waitingOn: null });
  expect(results[2]).toMatchObject({ note: null, privateNotes: [{ status: "delivered" }] });
  for (const { transactionId, txId } of results) {
    expect(transactionId).toMatch(/^0x[0-9a-f]{64}$/);
    expect(txId).toBe(transactionId);
    await app.waitForCommit(txId);
    await eventually(() => expect(app.history.records.map((record) => record.id().toHex())).toContain(txId));
  }
  app.sending.reset();
  await eventually(() => expect(app.sending).toMatchObject({ stage: "idle", result: null }));
});

test("two components each send 10 in one tick: both commit, and 80 is left", async () => {
  const app = await mount(() => ({
    a: hooks.useSend(),
    b: hooks.useSend(),
    left: useGold(alice),
    ...hooks.useWaitForCommit(),
  }));
  const held = gate("prove");
  const sends = Promise.all([app.a.send(pay(10n)), app.b.send(pay(10n))]);
  await eventually(() => expect([app.a.stage, app.b.waitingOn]).toEqual(["proving", "queue"]));
  held.release();
  for (const { txId } of await sends) await app.waitForCommit(txId);
  await eventually(() => expect(app.left.amount).toBe(80n));
});

test("a failed or aborted transaction does not block the next", async () => {
  const app = await mount(() => ({ sending: hooks.useSend(), left: useGold(alice) }));
  const { send } = app.sending;
  const [inQueue, inProof] = [new AbortController(), new AbortController()];
  vi.spyOn(steps, "prove").mockRejectedValueOnce("out of memory");
  const outcomes = Promise.allSettled([
    send(pay(1n)),
    send(pay(2n, { signal: inQueue.signal })),
    send(pay(4n, { signal: inProof.signal, onStage: (stage) => stage === "proving" && inProof.abort() })),
    send(pay(1000n)),
    send(pay(8n)),
  ]);
  inQueue.abort();
  expect((await outcomes).map(({ reason }) => reason?.code)).toEqual([
    "PROVER_FAILED",
    "ABORTED",
    "ABORTED",
    "INSUFFICIENT_BALANCE",
    undefined,
  ]);
  await eventually(() => expect(app.left.amount).toBe(92n));
  const error = await failure(send(pay(0n)));
  await eventually(() => expect(app.sending).toMatchObject({ error, stage: "idle", isLoading: false }));
});

test("an abort after submission, or a callback that throws, does not fail the payment", async () => {
  const miden = await open();
  const controller = new AbortController();
  vi.spyOn(console, "error").mockImplementation(() => {});
  const onStage = (stage) => {
    if (stage === "submitting") controller.abort();
    throw new Error("a bug in the app");
  };
  await core.send(miden, pay(1n, { signal: controller.signal, onStage }));
  expect(await balance(miden, alice)).toBe(99n);
});

test("compiling and reading work while a transaction runs", async () => {
  const app = await mount(() => ({ ...hooks.useSend(), ...hooks.useCompile() }));
  const { client } = app.miden;
  let isDone = false;
  let rounds = 0;
  const sending = app.send(pay(1n)).finally(() => (isDone = true));
  for (; !isDone; rounds++) {
    const reads = [client.getAccounts(), client.getAccounts(), app.txScript({ code: txScriptOf("nop") })];
    reads.push(
      client.createCodeBuilder(),
      client.newMintTransactionRequest(
        sdk.AccountId.fromHex(alice),
        sdk.AccountId.fromHex(gold),
        sdk.NoteType.Public,
        1n,
      ),
    );
    await Promise.all(reads);
    // In Node the transaction shares this thread.
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
  await sending;
  expect(rounds).toBeGreaterThan(3);
});

test("runExclusive keeps sections apart, can be entered again, and lets send through", async () => {
  const app = await mount(() => ({ ...hooks.useSend(), left: useGold(alice) }));
  const { runExclusive } = app.miden;
  const order = [];
  await Promise.all([
    runExclusive(async (nested) => {
      await runExclusive(async () => order.push("nested at once"));
      await app.send(pay(1n));
      await nested(async () => order.push("nested later"));
    }),
    runExclusive(async () => order.push("second")),
  ]);
  expect(order).toEqual(["nested at once", "nested later", "second"]);
  await eventually(() => expect(app.left.amount).toBe(99n));
});

test("the raw client's own transaction calls work, with a sync in between", async () => {
  const app = await mount(() => ({ left: useGold(alice) }));
  const { client } = app.miden;
  const [from, to, asset] = [alice, carol, gold].map((id) => sdk.AccountId.fromHex(id));
  const request = () => client.newSendTransactionRequest(from, to, asset, sdk.NoteType.Public, 10n);
  const result = await client.executeTransaction(from, await request());
  const height = await client.submitProvenTransaction(await client.proveTransaction(result), result);
  expect((await client.syncState()).committedTransactions()).toHaveLength(1);
  const update = await client.applyTransaction(result, height);
  expect((LINE === "0.13" ? update.accountDelta() : update.accountPatch()).isEmpty()).toBe(false);
  expect(update.executedTransaction().id().toHex()).toBe(result.id().toHex());
  expect((await client.submitNewTransaction(from, await request())).toHex()).toMatch(/^0x/);
  await eventually(() => expect(app.left.amount).toBe(80n));
});

test.each(["private", "public"])("a %s swap completes for both sides", async (noteType) => {
  const miden = await open();

  const { outputNoteIds, tag } = await core.swap(
    miden,
    offer(30n, 20n, { noteType, paybackNoteType: noteType }),
  );
  await core.addNoteTag(miden, tag);
  await core.rescanNotes(miden);
  await core.consume(miden, {
    accountId: bob,
    notes: await core.waitForConsumableNotes(miden, { accountId: bob }),
  });
  const payback = await core.waitForConsumableNotes(miden, { accountId: alice });
  expect(payback.map((note) => note.inputNoteRecord().id().toString())).not.toContain(outputNoteIds[0]);
  await core.consume(miden, { accountId: alice, notes: payback });
  expect([
    await balance(miden, alice),
    await balance(miden, alice, gem),
    await balance(miden, bob),
    await balance(miden, bob, gem),
  ]).toEqual([70n, 20n, 30n, 30n]);
});

test("a recalled note returns to its sender at its height, and not before", async () => {
  const app = await mount(() => ({
    send: hooks.useSend().send,
    consume: hooks.useConsume().consume,
    ...hooks.useSandbox(),
    list: hooks.useNotes({ accountId: alice }),
    left: useGold(alice),
  }));
  const { outputNoteIds: notes } = await app.send(pay(40n, { recallHeight: 8 }));
  await app.mine(2);
  expect(await failure(app.consume({ accountId: alice, notes }))).toMatchObject({
    code: "NOTE_NOT_CONSUMABLE",
    message: expect.stringMatching(/block 8.* at 7/),
  });
  expect(await failure(app.consume({ accountId: bob, notes }))).toMatchObject({
    message: expect.stringContaining("another account"),
  });
  expect(app.list.consumableNotes).toEqual([]);
  await app.mine(1);
  await eventually(() => expect(app.list.consumableNotes).toHaveLength(1));
  await app.consume({ accountId: alice, notes });
  await eventually(() => expect(app.left.amount).toBe(100n));
});

test("sendAll empties the account, a time lock holds, and the returned note stays usable", async () => {
  const miden = await open();
  const { note } = await core.send(
    miden,
    pay(undefined, { sendAll: true, returnNote: true, timelockHeight: 6 }),
  );
  expect(await failure(core.send(miden, pay(undefined, { sendAll: true })))).toMatchObject({
    code: "INSUFFICIENT_BALANCE",
  });
  expect(await failure(core.consume(miden, { accountId: carol, notes: [note] }))).toMatchObject({
    code: "NOTE_NOT_CONSUMABLE",
  });
  await core.mine(miden);
  const [record] = await core.getNotes(miden, { accountId: carol });
  const id = note.id();
  await core.consume(miden, { accountId: carol, notes: [id, record, note] });
  expect([await balance(miden, alice), await balance(miden, carol)]).toEqual([0n, 100n]);
  expect([note.id().toString(), record.id().toString()]).toEqual([id.toString(), id.toString()]);
});

test("attachments of 1, 4, 5 and 9 values read back", async () => {
  const app = await mount(() => ({
    sendMany: hooks.useMultiSend().sendMany,
    send: hooks.useSend().send,
    list: hooks.useNotes({ accountId: carol }),
  }));
  const count = (length) => Array.from({ length }, (_, index) => BigInt(index + 1));
  const attachments = [[2n ** 63n], Uint8Array.of(1, 2, 3, 4), [1, 2, 3, 4, 5], undefined];
  await app.sendMany({
    from: alice,
    assetId: gold,
    recipients: attachments.map((attachment, index) => ({ to: carol, amount: index + 1, attachment })),
  });
  await app.send(pay(5n, { attachment: count(9), noteType: "public" }));
  const amountOf = (note) => Number(hooks.getNoteSummary(note).assets[0].amount);
  await eventually(() =>
    expect(
      app.list.notes.toSorted((a, b) => amountOf(a) - amountOf(b)).map(hooks.readNoteAttachment),
    ).toEqual([
      { kind: "word", values: [2n ** 63n, 0n, 0n, 0n] },
      { kind: "word", values: count(4) },
      { kind: "array", values: [...count(5), 0n, 0n, 0n] },
      null,
      { kind: "array", values: [...count(9), 0n, 0n, 0n] },
    ]),
  );
});

test("a seeded client never makes the same note twice", async () => {
  const config = { seed: new Uint8Array(32).fill(7) };

  const [first, second] = [
    await core.swap(await open(config), offer(1n, 1n)),
    await core.swap(await open(config), offer(1n, 1n)),
  ];
  expect(first.outputNoteIds).not.toEqual(second.outputNoteIds);
});

describe("bad input", () => {
  const send = (options) => (miden) => core.send(miden, pay(1n, options));
  const cases = [
    [send({ to: "0x12" }), "INVALID_ACCOUNT_ID", "to"],
    [send({ to: undefined }), "INVALID_ACCOUNT_ID", "to"],
    [send({ to: gem }), "INVALID_ACCOUNT_ID", "to"],
    [send({ from: `0x00${alice.slice(4, -2)}00` }), "ACCOUNT_NOT_FOUND", "from"],
    [send({ assetId: bob }), "NOT_A_FAUCET", "assetId"],
    [send({ to: hooks.toBech32AccountId(carol, "devnet") }), "WRONG_NETWORK", "to"],
    ...[-1, 0, 1.5, 2 ** 53, 2n ** 64n + 5n, NaN, "5", undefined].map((amount) => [
      send({ amount }),
      "INVALID_AMOUNT",
      "amount",
    ]),
    [send({ amount: 101n }), "INSUFFICIENT_BALANCE", "amount", /101.*100/],
    [send({ noteType: "secret" }), "INVALID_ARGUMENT", "noteType"],
    [send({ recallHeight: -1 }), "INVALID_ARGUMENT", "recallHeight"],
    [send({ attachment: [2n ** 64n] }), "INVALID_ARGUMENT", "attachment[0]"],
    [send({ attachment: [1], timelockHeight: 9 }), "INVALID_ARGUMENT", "attachment"],
    [send({ networkTarget: true }), "INVALID_ARGUMENT", "to"],
    [
      (miden) => core.sendMany(miden, { from: alice, assetId: gold, recipients: [] }),
      "INVALID_ARGUMENT",
      "recipients",
    ],
    [
      (miden) => core.sendMany(miden, { from: alice, assetId: gold, recipients: [pay(1n), pay(0n)] }),
      "INVALID_AMOUNT",
      "recipients[1].amount",
    ],
    [
      (miden) => core.sendMany(miden, { from: alice, assetId: gold, recipients: [pay(60n), pay(60n)] }),
      "INSUFFICIENT_BALANCE",
      "recipients",
      /120.*100/,
    ],
    [
      (miden) => core.mint(miden, { faucetId: alice, targetAccountId: bob, amount: 1n }),
      "NOT_A_FAUCET",
      "faucetId",
    ],
    [
      (miden) => core.mint(miden, { faucetId: gold, targetAccountId: bob, amount: 901n }),
      "MAX_SUPPLY_EXCEEDED",
      "amount",
      /901.*100.*1000/,
    ],
    [
      async (miden) =>
        core.consume(miden, { accountId: alice, notes: await core.getNotes(miden, { accountId: alice }) }),
      "NOTE_ALREADY_CONSUMED",
      "notes[0]",
    ],
    [
      (miden) => core.consume(miden, { accountId: alice, noteIds: [`0x${"1".repeat(64)}`] }),
      "NOTE_NOT_FOUND",
      "noteIds[0]",
    ],
    [(miden) => core.swap(miden, offer(101n, 1n)), "INSUFFICIENT_BALANCE", "offeredAmount"],
    [
      (miden) => core.executeTransaction(miden, { accountId: alice, request: {} }),
      "INVALID_ARGUMENT",
      "request",
    ],
    [
      (miden) => core.createFaucet(miden, { tokenSymbol: "<b>", maxSupply: 1n }),
      "INVALID_ARGUMENT",
      "tokenSymbol",
    ],
    [
      (miden) => core.createFaucet(miden, { tokenSymbol: "A", maxSupply: 2n ** 64n }),
      "INVALID_AMOUNT",
      "maxSupply",
    ],
    [
      (miden) => core.createFaucet(miden, { tokenSymbol: "A", maxSupply: 1n, decimals: 13 }),
      "INVALID_ARGUMENT",
      "decimals",
    ],
    [(miden) => core.createWallet(miden, { authScheme: "rsa" }), "INVALID_ARGUMENT", "authScheme"],
    [
      (miden) => core.importAccount(miden, { type: "file", file: Uint8Array.of(1, 2) }),
      "INVALID_ARGUMENT",
      "file",
    ],
    [
      (miden) => core.importAccount(miden, { type: "seed", seed: new Uint8Array(32), authScheme: 1 }),
      "ACCOUNT_NOT_FOUND",
      "seed",
    ],
  ];

  test("is refused with a code and the field's name, and changes nothing", async () => {
    const miden = await open();
    await core.getNotes(miden);
    await miden.sync();
    const before = await snapshotSandbox();
    const executions = vi.spyOn(steps, "execute");
    for (const [action, code, field, pattern = /./] of cases) {
      const error = await failure(action(miden));
      expect(error).toBeInstanceOf(hooks.MidenError);
      expect(error).toMatchObject({ code, field, message: expect.stringMatching(pattern) });
      expect(error.message.startsWith(`${field}: `)).toBe(true);
    }
    expect(executions).not.toHaveBeenCalled();
    expect(await snapshotSandbox()).toEqual(before);
  });
});
