/** The names that later releases of `@miden-sdk/react` have, and that work on both SDKs. */
import { renderHook } from "@testing-library/react";
import * as hooks from "miden-hooks";
import * as core from "miden-hooks/core";
import { expect, test, vi } from "vitest";
import { resolveIdentity, resolveSettings } from "../../src/core/runtime/config";
import { LINE, noteOf, sending } from "../drivers";
import {
  alice,
  balance,
  bob,
  carol,
  eventually,
  failure,
  gold,
  mount,
  open,
  pay,
  sdk,
  steps,
} from "./support/app";

const payment = (amount) =>
  noteOf(sdk, { from: alice, to: carol, payTo: carol, assets: [{ assetId: gold, amount }] });
const paying = (amount) => sending(sdk, [payment(amount)]).build();

test("a preview gives the summary to sign and changes nothing, and an anchor is refused", async () => {
  const app = await mount(() => ({ ...hooks.usePreview(), ...hooks.useTransaction() }));
  const proofs = vi.spyOn(steps, "prove");
  const summary = await app.preview({ accountId: alice, request: paying(4n) });
  expect(summary.outputNotes().notes()[0].assets().fungibleAssets()[0].amount()).toBe(4n);
  await eventually(() => expect(app.summary).toBe(summary));
  for (const action of [app.preview, app.execute])
    expect(await failure(action({ accountId: alice, request: paying(4n), anchor: {} }))).toMatchObject({
      code: "UNSUPPORTED",
      field: "anchor",
    });
  expect(proofs).not.toHaveBeenCalled();
  expect(await balance(await open())).toBe(100n);
});

test("a batch of one item is guarded and keyed, and several are refused by name", async () => {
  const miden = await open();
  const item = { account: alice, request: paying(4n) };
  expect(await failure(core.batch(miden, { items: [item, item] }))).toMatchObject({
    code: "UNSUPPORTED",
    field: "items",
  });
  expect(await failure(core.batch(miden, { items: [item], maxOut: [] }))).toMatchObject({ field: "maxOut" });
  expect(await failure(core.batch(miden, { items: [item], send: [] }))).toMatchObject({ field: "send" });
  const options = { items: [item], idempotencyKey: "one" };
  const { txId, blockNumber } = await core.batch(miden, options);
  expect(blockNumber).toBeGreaterThan(0);
  expect(await core.batch(miden, options)).toMatchObject({ txId });
  expect(await balance(miden)).toBe(96n);
});

test("a note's consumability follows the chain, and a note need not be in the store", async () => {
  const miden = await open();
  const blockHeight = (await (await miden.ready()).ledger.height()) + 4;
  const [noteId] = (await core.send(miden, pay(5n, { timelockHeight: blockHeight }))).outputNoteIds;
  const app = await mount(() => ({
    reads: [{ accountId: carol }, { accountId: bob }, undefined].map((of) =>
      hooks.useNoteConsumability(noteId, of),
    ),
    idle: hooks.useNoteConsumability(null),
  }));
  await eventually(() =>
    expect(app.reads).toMatchObject([
      { status: { kind: "afterBlock", blockHeight } },
      { status: { kind: "never" }, accountIds: [] },
      { accountIds: [carol] },
    ]),
  );
  expect(app.reads[0].consumability[0].accountId().toString()).toBe(carol);
  expect(app.idle).toMatchObject({ status: null, isLoading: false });
  await core.mine(miden, 4);
  await app.miden.sync();
  await eventually(() => expect(app.reads[0].status).toEqual({ kind: "immediately" }));
  await core.consume(miden, { accountId: carol, notes: [noteId] });
  await eventually(() => expect(app.reads[0].status).toEqual({ kind: "never" }));

  expect(await core.getNoteConsumability(miden, payment(1n))).toMatchObject({ accountIds: [carol] });
  expect(await failure(core.getNoteConsumability(miden, `0x${"01".repeat(32)}`))).toMatchObject({
    code: "NOTE_NOT_FOUND",
  });
});

test("a resend names what stays undelivered, and can repeat a delivery that is done", async () => {
  const miden = await open();
  const posts = vi
    .spyOn((await miden.ready()).chain.transport, "send")
    .mockRejectedValue(new Error("it is down"));
  const {
    txId: transactionId,
    outputNoteIds: [noteId],
  } = await core.send(miden, pay(5n));
  const error = await failure(core.resendPrivateNotes(miden, { transactionId }));
  expect(error).toBeInstanceOf(hooks.PrivateNoteDeliveryError);
  expect(error).toMatchObject({
    code: "PRIVATE_NOTE_DELIVERY_FAILED",
    delivered: [],
    undelivered: [{ noteId, to: carol }],
  });

  posts.mockReset();
  await core.resendPrivateNotes(miden, { transactionId, notes: error.undelivered });
  await core.resendPrivateNotes(miden, { notes: [{ noteId }] });
  expect(posts).toHaveBeenCalledTimes(2);
  expect(await core.getOutbox(miden)).toEqual([]);
  expect(await failure(core.resendPrivateNotes(miden, { notes: [{ noteId: transactionId }] }))).toMatchObject(
    {
      field: "notes[0].noteId",
    },
  );
});

test("a history's filter can be a function, and a streamed note says whether it is a standard payment", async () => {
  const { txId } = await core.send(await open(), pay(5n));
  const app = await mount(() => ({
    history: hooks.useTransactionHistory({ filter: () => sdk.TransactionFilter.all() }),
    stream: hooks.useNoteStream({ accountId: carol }),
  }));
  await eventually(() => {
    expect(app.history.records.map((record) => record.id().toHex())).toContain(txId);
    expect(app.stream.notes).toMatchObject([{ standardPayment: true }]);
  });
});

test("useMiden names the protocol once the SDK has loaded", async () => {
  const seen = new Set();
  await mount(() => void seen.add(hooks.useMiden().protocol));
  expect([...seen]).toEqual([null, LINE]);
});

test("each public network has its node, its transport and its prover under its name", () => {
  expect(resolveIdentity({ rpcUrl: "Mainnet", noteTransportUrl: "mainnet" })).toMatchObject({
    rpcUrl: "https://rpc.mainnet.miden.io",
    transportUrl: "https://transport.mainnet.miden.io",
    prefix: "mm",
  });
  expect(resolveIdentity({ rpcUrl: "devnet", noteTransportUrl: "devnet" }).transportUrl).toContain(
    ".devnet.",
  );
  expect(resolveSettings({ prover: "mainnet" }).provers.primary.url).toBe(
    "https://tx-prover.mainnet.miden.io",
  );
  expect(() => resolveIdentity({ noteTransportUrl: "mainet" })).toThrow(/noteTransportUrl.*mainnet/);
  expect(() => resolveSettings({ invite: "a code" })).toThrow(/invite/);
});

test("on a phone, connecting says that it goes on in the wallet's app, and nothing opens that app unasked", async () => {
  const adapter = {
    name: "Bread",
    readyState: "Loadable",
    address: null,
    publicKey: null,
    connect: vi.fn(async () => {}),
    on() {},
    off() {},
  };
  localStorage.setItem("miden-hooks:connected:Bread", "1");
  const Above = ({ children }) => (
    <hooks.WalletAdapterSigner adapter={adapter}>{children}</hooks.WalletAdapterSigner>
  );
  const { result } = renderHook(hooks.useSigner, { wrapper: Above });
  expect(adapter.connect).not.toHaveBeenCalled();
  const connecting = result.current.connect();
  // Only the tap itself can open an app.
  expect(adapter.connect).toHaveBeenCalledOnce();
  expect(await failure(connecting)).toMatchObject({
    code: "SIGNER_DISCONNECTED",
    shortMessage: "Go on in your wallet's app.",
  });
  await eventually(() =>
    expect(result.current).toMatchObject({ isConnected: false, status: "disconnected" }),
  );
  expect(localStorage.getItem("miden-hooks:connected:Bread")).toBeNull();
});
