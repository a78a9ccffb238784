/** What the browser, the clock and the host app do to the library. */
import { dehydrate, hydrate, QueryClient } from "@tanstack/react-query";
import * as hooks from "miden-hooks";
import * as core from "miden-hooks/core";
import { expect, onTestFinished, test, vi } from "vitest";
import { BEARER_NOTE, withTags } from "../drivers";
import {
  alice,
  balance,
  carol,
  closeAll,
  customNoteRequest,
  editStore,
  eventually,
  failure,
  gold,
  mount,
  open,
  pay,
  steps,
  STORE,
  useGold,
} from "./support/app";

const start = (config) => {
  const miden = core.createMiden({ rpcUrl: "sandbox", autoSyncInterval: 0, ...config });
  onTestFinished(() => miden.stop());
  return miden.ready();
};

test("with the clock set back an hour, syncs and deliveries go on, and history and the stream keep their order", async () => {
  const app = await mount(
    () => ({
      send: hooks.useSend(),
      stream: hooks.useNoteStream({ accountId: carol }),
      history: hooks.useTransactionHistory(),
      sync: hooks.useSyncState(),
      outbox: hooks.useOutbox(),
    }),
    { config: { autoSyncInterval: 200 } },
  );
  await app.send.send(pay(1n));
  await eventually(() => expect(app.stream.notes).toHaveLength(1));
  const { timestamp } = app.stream.snapshot();

  const { put } = IDBObjectStore.prototype;
  const transportDown = vi.spyOn(IDBObjectStore.prototype, "put").mockImplementation(function (row) {
    if (row.key?.includes("/sandbox-mail/")) throw new Error("down");
    return put.call(this, row);
  });
  const { now } = Date;
  let back = 3_600_000;
  vi.spyOn(Date, "now").mockImplementation(() => now() - back);
  const { txId, privateNotes } = await app.send.send(pay(2n));
  expect(privateNotes[0].status).toBe("pending");
  back *= 2;
  transportDown.mockRestore();

  await eventually(() => expect(app.outbox.entries).toEqual([]));
  await eventually(() => expect(app.sync.lastSyncTime).toBeLessThan(now() - 7_000_000));
  await eventually(() => expect(app.stream.notes.map(({ amount }) => amount)).toEqual([1n, 2n]));
  expect(app.stream.latest.firstSeenAt).toBeGreaterThanOrEqual(timestamp);
  expect(app.history.records.at(-1).id().toHex()).toBe(txId);
});

test("a shared QueryClient can be dehydrated and cleared, and connections that the browser closes open again", async () => {
  const opened = vi.spyOn(indexedDB, "open");
  const queryClient = new QueryClient();
  const app = await mount(
    () => ({ gold: useGold(alice), account: hooks.useAccount(alice), send: hooks.useSend() }),
    { config: { queryClient } },
  );
  await eventually(() => expect(app.gold.amount).toBe(100n));
  const saved = JSON.parse(JSON.stringify(dehydrate(queryClient)));
  expect(saved.queries.map(({ state }) => state.data)).toContainEqual({});
  queryClient.clear();
  hydrate(queryClient, saved);

  // The SDK's connections are Dexie's, which opens them again when the browser says that it has closed them.
  for (const {
    value: { result: db },
  } of opened.mock.results) {
    db?.close();
    db?.onclose?.(new Event("close"));
  }
  await app.send.send(pay(30n));
  await eventually(() => expect([app.gold.amount, app.account.getBalance(gold)]).toEqual([70n, 70n]));
});

test.each(["SecurityError", "UnknownError", "QuotaExceededError", "InvalidStateError", "NotReadableError"])(
  "%s from the browser's storage is STORAGE_FAILED",
  async (name) => {
    const refuse = () => {
      throw new DOMException("No.", name);
    };
    const miden = await open();
    const reading = vi.spyOn(IDBDatabase.prototype, "transaction").mockImplementation(refuse);
    expect(await failure(core.getOutbox(miden))).toMatchObject({ code: "STORAGE_FAILED" });
    reading.mockRestore();
    expect(await balance(miden)).toBe(100n);

    vi.spyOn(indexedDB, "databases").mockImplementation(refuse);
    vi.spyOn(Storage.prototype, "setItem").mockImplementation(refuse);
    for (const attempt of [
      start,
      core.clearMidenStorage,
      core.listSavedStores,
      async () => core.createMidenStorage("app").set("key", 1),
    ])
      expect(await failure(attempt())).toMatchObject({ code: "STORAGE_FAILED" });
  },
);

test("clearMidenStorage fails when a connection will not close", async () => {
  await closeAll();
  const stubborn = await new Promise(
    (resolve) => (indexedDB.open(STORE).onsuccess = (event) => resolve(event.target.result)),
  );
  const error = await failure(core.clearMidenStorage());
  stubborn.close();
  expect(error).toMatchObject({ code: "STORAGE_FAILED", message: expect.stringContaining("Another tab") });
});

test("a page on plain HTTP is refused at the start", async () => {
  vi.stubGlobal("isSecureContext", false);
  expect(await failure(start())).toMatchObject({
    code: "UNSUPPORTED",
    message: expect.stringContaining("HTTPS"),
  });
});

test.each([
  "http://127.0.0.1:1/rpc",
  "http://127.0.0.1:1?key=secret",
  "http://user:secret@127.0.0.1:1",
  "http://127.0.0.1/a:secret",
])("the rpcUrl %s is refused by field", (rpcUrl) => {
  expect(() => start({ rpcUrl })).toThrow(
    expect.objectContaining({ field: "rpcUrl", message: expect.not.stringContaining("secret") }),
  );
});

test("createMidenStorage keeps bigints", () => {
  const storage = core.createMidenStorage("app");
  storage.set("game", { stake: 2n ** 70n, moves: [1, "2"] });
  expect(storage.get("game")).toEqual({ stake: 2n ** 70n, moves: [1, "2"] });
});

test("the 1,001st tag is refused by field", async () => {
  await editStore((tables) => withTags(tables, 1000));
  expect(await failure(core.addNoteTag(await open(), 5000))).toMatchObject({
    code: "INVALID_ARGUMENT",
    field: "tag",
  });
});

test("what the local prover cannot prove is refused at once, or named when it runs out of memory", async () => {
  const miden = await open();
  const proving = vi.spyOn(steps, "prove").mockRejectedValue(new WebAssembly.RuntimeError("unreachable"));
  const recipients = Array(150).fill({ to: carol, amount: 1n });
  expect(await failure(core.sendMany(miden, { from: alice, assetId: gold, recipients }))).toMatchObject({
    code: "TRANSACTION_TOO_LARGE",
    field: "recipients",
    message: expect.stringMatching(/make \d+ notes/),
  });
  expect(proving).not.toHaveBeenCalled();
  const request = customNoteRequest(await core.compileNoteScript(miden, { code: BEARER_NOTE }));
  expect(await failure(core.executeTransaction(miden, { accountId: alice, request }))).toMatchObject({
    code: "TRANSACTION_TOO_LARGE",
    message: expect.stringContaining("remote prover"),
  });
});

test("a note that is too large for the transport is a hand-over", async () => {
  const miden = await open();
  // Code that never runs costs the proof nothing.
  const pushes = (from) =>
    Array.from({ length: 10_000 }, (_, at) => `push.${2 ** 40 + from + at} drop`).join(" ");
  const filler = [0, 1, 2, 3, 4].map((block) => `push.0 if.true ${pushes(block * 10_000)} end`).join("\n");
  const script = await core.compileNoteScript(miden, {
    code: BEARER_NOTE.replace("dropw", `dropw ${filler}`),
  });
  expect(script.serialize().length).toBeGreaterThan(512_000);
  const request = customNoteRequest(script, { isPrivate: true });
  const { privateNotes } = await core.executeTransaction(miden, {
    accountId: alice,
    request,
    privateNoteTarget: carol,
  });
  expect(privateNotes).toMatchObject([{ status: "handover" }]);
});
