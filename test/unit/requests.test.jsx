import { bech32m } from "@scure/base";
import * as hooks from "miden-hooks";
import * as core from "miden-hooks/core";
import { clearSandbox, restoreSandbox } from "miden-hooks/testing";
import { readFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { toCsv } from "../../src/values/csv";
import { parseJson } from "../../src/values/json";
import { FIXTURES, LINE } from "../drivers";
import {
  alice,
  balance,
  bob,
  carol,
  eventually,
  failure,
  gem,
  gold,
  mount,
  open,
  pay,
  sdk,
  steps,
} from "./support/app";

const ask = (miden, options) =>
  core.createPaymentRequest(miden, { to: carol, assetId: gold, amount: 10n, ...options });
const rewritten = (uri, change) => {
  const bytes = bech32m.fromWords(bech32m.decode(uri.slice("miden:".length), false).words);
  return bech32m.encode("mpay", bech32m.toWords(change(bytes)), false);
};

test("a request is read back from a link, a QR code's capitals or a mail, and a typing error is caught", async () => {
  const miden = await open();
  const [label, expiresAt] = ["Café № 1 ☕", Date.now() + 3_600_000];
  const { uri, reference } = await ask(miden, { label, expiresAt: new Date(expiresAt) });
  const request = { to: carol, assetId: gold, amount: 10n, reference, label, expiresAt, isExpired: false };
  for (const text of [
    uri,
    uri.toUpperCase(),
    `https://shop.example/#${encodeURIComponent(uri)}&x=1`,
    `> ${uri.replace(/.{60}/g, "$&\n> ")}and thanks`,
  ])
    expect((await core.getPayable(miden, text)).request).toMatchObject({
      ...request,
      asset: { symbol: "GOLD", decimals: 2 },
    });
  expect((await ask(miden)).uri).toHaveLength(121);
  for (let length = 1; length <= 64; length++) {
    const made = await ask(miden, { label: "x".repeat(length) });
    expect((await core.getPayable(miden, `${made.uri}more`)).request.label).toHaveLength(length);
    expect(made.uri.length).toBeLessThanOrEqual(224);
  }
  for (let at = "miden:".length; at < uri.length; at++) {
    const typo = uri.slice(0, at) + (uri[at] === "q" ? "p" : "q") + uri.slice(at + 1);
    expect(await failure(core.getPayable(miden, typo))).toMatchObject({
      code: "INVALID_REQUEST",
      field: "uri",
    });
  }
  const hostile = rewritten(uri, (bytes) =>
    Uint8Array.of(...bytes.slice(0, 65), ...Buffer.from("a\u202eb\ncd")),
  );
  expect((await core.getPayable(miden, hostile)).request.label).toBe("abcd");
});

test("bad requests are refused by field, and nothing is kept or paid", async () => {
  const miden = await open();
  for (const [field, options] of [
    ["to", { to: gold }],
    ["assetId", { assetId: alice }],
    ["amount", { amount: 0 }],
    ["label", { label: "é".repeat(33) }],
    ["label", { label: "one\ntwo" }],
    ["label", { label: 5 }],
    ["expiresAt", { expiresAt: Math.floor(Date.now() / 1000) }],
    ["expiresAt", { expiresAt: new Date(NaN) }],
  ])
    expect(await failure(ask(miden, options))).toMatchObject({ field });
  expect(await core.getPaymentRequests(miden, { accountId: carol })).toEqual([]);

  const { uri, reference } = await ask(miden);
  for (const [text, code, message] of [
    [rewritten(uri, (bytes) => bytes.with(1, bytes[1] ^ 1)), "WRONG_NETWORK", /another chain/],
    [rewritten(uri, (bytes) => bytes.with(0, 2)), "INVALID_REQUEST", /format 2/],
    [rewritten(uri, (bytes) => bytes.slice(0, 40)), "INVALID_REQUEST", /does not describe/],
    [rewritten(uri, (bytes) => bytes.fill(0, 39, 47)), "INVALID_REQUEST", /does not describe/],
    [uri.slice(0, -1), "INVALID_REQUEST", /cut short/],
    [null, "INVALID_REQUEST", /not text/],
    [(await ask(miden, { expiresAt: Date.now() - 1 })).uri, "REQUEST_EXPIRED", /expired/],
    [(await ask(miden, { amount: 101n })).uri, "INSUFFICIENT_BALANCE", /balance/],
  ])
    expect(await failure(core.pay(miden, text, { from: alice }))).toMatchObject({
      code,
      field: "uri",
      outcome: "unpaid",
      message: expect.stringMatching(message),
    });
  for (const options of [{ reference: "order 7" }, { reference, noteType: "public" }])
    expect(await failure(core.send(miden, pay(1n, options)))).toMatchObject({ field: "reference" });
  const recipients = [{ to: carol, amount: 1n, reference }];
  expect(
    await failure(core.sendMany(miden, { from: alice, assetId: gold, noteType: "public", recipients })),
  ).toMatchObject({
    field: "recipients[0].reference",
  });
  expect(await failure(core.getPayments(miden, { accountId: carol, status: "paid" }))).toMatchObject({
    field: "status",
  });
  expect(await balance(miden)).toBe(100n);
});

test("a double click pays once, only that order of two is paid, and only once it has settled", async () => {
  const other = await open();
  const [first, second] = [await ask(other, { label: "Tea" }), await ask(other)];
  const useShop = () => ({
    paying: hooks.usePay(first.uri),
    orders: [hooks.usePaymentRequest(first.uri), hooks.usePaymentRequest(second.uri)],
    list: hooks.usePaymentRequests({ accountId: carol }),
    takings: hooks.usePayments({ accountId: carol }),
  });
  const app = await mount(useShop, { strict: true });
  await eventually(() =>
    expect(app.paying).toMatchObject({ request: { label: "Tea" }, isPaid: false, error: null }),
  );
  await eventually(() => expect(app.list.requests).toEqual([second, first]));
  const submit = vi.spyOn(steps, "submit");
  const results = await Promise.all([
    app.paying.pay({ from: alice }),
    app.paying.pay({ from: alice }),
    core.pay(other, first.uri.toUpperCase(), { from: alice, recallHeight: 900 }).catch((error) => error),
  ]);
  expect(new Set(results.map(({ transactionId }) => transactionId)).size).toBe(1);
  expect(await core.pay(other, first.uri, { from: bob })).toMatchObject({ txId: results[0].txId });
  expect(submit).toHaveBeenCalledOnce();
  await eventually(() =>
    expect(app.orders).toMatchObject([{ status: "incoming", received: 0n }, { status: "unpaid" }]),
  );

  // What goes to the node has neither half of the reference, and the note is a standard one.
  const [noteId] = results[0].outputNoteIds;
  const [record] = await core.getNotes(other, { accountId: carol });
  const serial = Buffer.from(record.details().recipient().serialNum().serialize());
  const [executed, { bytes }] = submit.mock.calls[0];
  expect(Buffer.from(executed.result).includes(serial.subarray(0, 8))).toBe(true);
  for (const at of [0, 8]) expect(Buffer.from(bytes).includes(serial.subarray(at, at + 6))).toBe(false);
  expect([sdk.NoteScript.p2id(), sdk.NoteScript.p2ide()].map((script) => script.root().toHex())).toContain(
    record.details().recipient().script().root().toHex(),
  );

  expect(await failure(app.takings.refund(noteId))).toMatchObject({ field: "noteId", outcome: "unpaid" });
  await core.consume(other, { accountId: carol, notes: [noteId] });
  await eventually(() =>
    expect(app.orders).toMatchObject([{ status: "paid", received: 10n }, { status: "unpaid" }]),
  );
  const row = {
    noteId,
    reference: first.reference,
    assets: [{ amount: 10n, symbol: "GOLD" }],
    block: expect.any(Number),
  };
  await eventually(() =>
    expect(app.takings.payments).toMatchObject([
      { ...row, direction: "in", counterparty: alice, status: "settled" },
    ]),
  );
  const reloaded = await mount(useShop);
  await eventually(() =>
    expect(reloaded.paying).toMatchObject({
      isPaid: true,
      status: "committed",
      payment: { ...row, direction: "out", counterparty: carol, status: "sent" },
    }),
  );

  const [refund, again] = await Promise.all([
    app.takings.refund(noteId),
    core.refund(other, { accountId: carol, noteId }),
  ]);
  expect(again.txId).toBe(refund.txId);
  await eventually(() =>
    expect(app.orders[0]).toMatchObject({ status: "unpaid", payments: [{ isRefunded: true }] }),
  );
  expect(app.takings.payments[0]).toMatchObject({
    direction: "out",
    reference: first.reference,
    refundOf: noteId,
  });
  expect(await balance(other, carol)).toBe(0n);
});

test("a request expires on screen, and a hook without a request or an account is idle", async () => {
  const { uri } = await ask(await open(), { expiresAt: Date.now() + 3_600_000 });
  const app = await mount(() => ({
    paying: hooks.usePay(uri),
    damaged: hooks.usePay(uri.slice(0, -2)),
    idle: [
      hooks.usePay(null),
      hooks.usePaymentRequest(undefined),
      hooks.usePayments({ accountId: null }),
      hooks.usePayments({ accountId: alice, reference: null }),
      hooks.usePaymentRequests({ accountId: null }),
    ],
  }));
  await eventually(() => expect(app.paying).toMatchObject({ request: { isExpired: false }, error: null }));
  expect(app.damaged).toMatchObject({ request: null, isLoading: false, error: { code: "INVALID_REQUEST" } });
  expect(app.idle).toMatchObject(Array(5).fill({ isLoading: false, error: null }));
  expect(app.idle[3].payments).toEqual([]);
  vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + 3_600_001 });
  app.rerender();
  expect(app.paying).toMatchObject({ request: { isExpired: true }, error: { code: "REQUEST_EXPIRED" } });
});

test("payments that one transaction has consumed are rows of their own, in pages, filtered and as CSV", async () => {
  const miden = await open();
  const { reference } = await ask(miden);
  const { outputNoteIds: notes } = await core.sendMany(miden, {
    from: alice,
    assetId: gold,
    recipients: [{ reference }, { attachment: [7n] }, { noteType: "public" }, {}].map((more, at) => ({
      to: carol,
      amount: at + 1,
      ...more,
    })),
  });
  await core.consume(miden, { accountId: carol, notes: notes.slice(0, 3) });
  const config = { tokens: { [gold]: { name: '=HYPERLINK("x");@a' } } };
  const app = await mount(
    () => ({
      ...hooks.usePayments({ accountId: carol, limit: 3 }),
      tagged: hooks.usePayments({ accountId: carol, reference }),
    }),
    { config },
  );
  await eventually(() => expect(app).toSatisfy(({ payments, hasMore }) => payments.length === 3 && hasMore));
  const csv = app.toCsv();
  app.loadMore();
  await eventually(() => expect(app.hasMore).toBe(false));
  expect(notes.map((id) => app.payments.find(({ noteId }) => noteId === id))).toMatchObject([
    { reference, attachment: null, status: "settled" },
    { reference: null, attachment: [7n, 0n, 0n, 0n], status: "settled" },
    { reference: null, status: "settled" },
    { reference: null, status: "incoming" },
  ]);
  expect(app.tagged.payments).toMatchObject([{ noteId: notes[0] }]);
  const count = async (options) =>
    (await core.getPayments(miden, { accountId: alice, ...options })).payments.length;
  expect(
    await Promise.all(
      [
        {},
        { direction: "out" },
        { status: "settled" },
        { counterparty: carol },
        { assetId: gem },
        { limit: 2 },
      ].map(count),
    ),
  ).toEqual([5, 4, 1, 4, 0, 2]);
  expect((await core.getPayments(miden, { accountId: alice, direction: "out" })).payments).toContainEqual(
    expect.objectContaining({ noteId: notes[1], attachment: [7n, 0n, 0n, 0n] }),
  );

  expect(csv.split("\r\n")).toHaveLength(6);
  expect(csv).toContain(
    `,in,settled,${alice},0.01,GOLD,1,${gold},"'=HYPERLINK(""x"");'@a",${reference},,false,,${notes[0]}\r\n`,
  );
  expect(await core.exportPayments(await open(config), { accountId: carol })).toBe(csv);
});

test("version 1 of a request, a payment, a refund and a locked secret opens whole, and nothing is paid again", async () => {
  const { ids, uri, reference, paid, refunded, tables } = parseJson(
    readFileSync(`test/fixtures/${FIXTURES[LINE].shop}`, "utf8"),
  );
  await clearSandbox();
  await restoreSandbox(tables);
  const miden = await open();
  expect(await core.getPaymentRequests(miden, { accountId: ids.shop })).toMatchObject([{ uri, reference }]);
  const { request, payments } = await core.getPaymentRequest(miden, uri);
  expect(request).toMatchObject({
    to: ids.shop,
    assetId: ids.gold,
    amount: 10n,
    reference,
    label: "Café",
    expiresAt: Date.UTC(2100, 0),
  });
  expect(payments).toMatchObject([{ counterparty: ids.buyer, status: "settled", isRefunded: true }]);
  await core.unlockVault(miden, { password: "fixture" });
  expect(await core.getSecret(miden, "seed")).toEqual([1n, 2n, 3n, 4n]);
  expect(await core.pay(miden, uri, { from: ids.buyer })).toMatchObject({ txId: paid });
  expect(await core.refund(miden, { accountId: ids.shop, noteId: payments[0].noteId })).toMatchObject({
    txId: refunded,
  });
});

test.each([
  "=1+1",
  "+1",
  "-1",
  "@SUM(A1)",
  "\t=1",
  "\r=1",
  "  =1",
  "＝1",
  "\u200b=1",
  '"=1',
  "a;=1",
  "a\n=1",
  'a",=1',
])("no spreadsheet finds a formula in %j, whatever it splits at", (text) => {
  const pieces = toCsv([["x", text]]).split(/[,;\t\r\n]/);
  expect(pieces.filter((piece) => /^[\s"\p{C}]*[=+\-@＝]/u.test(piece))).toEqual([]);
  expect(pieces.join()).toContain("1");
});
