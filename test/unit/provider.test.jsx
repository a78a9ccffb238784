import { render, renderHook, screen } from "@testing-library/react";
import * as hooks from "miden-hooks";
import * as core from "miden-hooks/core";
import { clearSandbox, restoreSandbox, SandboxProvider, snapshotSandbox } from "miden-hooks/testing";
import { createServer } from "node:http";
import { renderToString } from "react-dom/server";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { isChainKey, isSyncsWrite } from "../drivers";
import {
  alice,
  carol,
  closeAll,
  eventually,
  failure,
  funded,
  gate,
  gold,
  mount,
  open,
  pay,
  steps,
  settle,
  useGold,
} from "./support/app";

describe("start-up", () => {
  test("hooks say what is missing", () => {
    vi.spyOn(console, "error").mockImplementation(() => {});
    expect(() => renderHook(hooks.useMiden)).toThrow(expect.objectContaining({ code: "NO_PROVIDER" }));
    expect(() => renderHook(hooks.useMidenClient, { wrapper: SandboxProvider })).toThrow(/not ready/);
  });

  test("it renders on a server", () => {
    const Balance = () => <p>{useGold(alice).isLoading ? "loading" : "done"}</p>;
    expect(
      renderToString(
        <SandboxProvider>
          <Balance />
        </SandboxProvider>,
      ),
    ).toBe("<p>loading</p>");
  });

  test("the loading component gives way to the children", async () => {
    render(<SandboxProvider loadingComponent="starting">wallet</SandboxProvider>);
    expect(screen.getByText("starting")).toBeTruthy();
    await eventually(() => screen.getByText("wallet"));
  });

  test("StrictMode and an inline config give one client and one timer, and none after unmount", async () => {
    const opened = vi.spyOn(steps, "open");
    const syncs = vi.spyOn(steps, "sync");
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "Date"], shouldAdvanceTime: true });
    const app = await mount(() => useGold(alice), { strict: true, config: { autoSyncInterval: 60_000 } });
    const { client } = app.miden;
    app.rerender();
    app.rerender();
    expect(app.miden.client).toBe(client);
    expect(opened).toHaveBeenCalledOnce();
    await app.miden.sync();
    // The sync loop's, and the one that TanStack keeps for the cached balance.
    await eventually(() => expect(vi.getTimerCount()).toBe(2));
    syncs.mockClear();
    await vi.advanceTimersByTimeAsync(60_000);
    await eventually(() => expect(syncs).toHaveBeenCalledOnce());
    await closeAll();
    expect(vi.getTimerCount()).toBe(0);
  });

  test.each([
    [{ rpcUrl: "localhost:57291" }, "rpcUrl"],
    [{ rpcUrl: "sandbox", seed: new Uint8Array(3) }, "seed"],
    [{ rpcUrl: "sandbox", prover: "fast" }, "prover"],
    [{ rpcUrl: "sandbox", autoSyncInterval: "soon" }, "autoSyncInterval"],
  ])("a bad config names its field: %j", (config, field) => {
    expect(() => core.createMiden(config)).toThrow(
      expect.objectContaining({ code: "INVALID_ARGUMENT", field }),
    );
  });

  test.each([
    ["refuses", (request) => request.socket.destroy()],
    ["hangs", () => {}],
  ])("a node that %s ends in a typed error, and retry asks again", async (_, answer) => {
    let asked = 0;
    const server = createServer((request, response) => {
      if (request.url.endsWith("Status")) return response.writeHead(503).end();
      asked++;
      answer(request);
    });
    await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
    onTestFinished(() => server.close().closeAllConnections());
    const config = { rpcUrl: `http://127.0.0.1:${server.address().port}`, startTimeoutMs: 2000 };
    let miden;
    const Failed = ({ error }) => ((miden = hooks.useMiden()), error.code);
    render(<hooks.MidenProvider config={config} errorComponent={(error) => <Failed error={error} />} />);
    await eventually(() => screen.getByText("NODE_UNREACHABLE"));
    const before = asked;
    await miden.retry();
    await eventually(() => expect(asked).toBeGreaterThan(before));
  });

  test("a blocked worker ends in a typed error, and retry recovers", async () => {
    vi.stubGlobal("Worker", function Worker() {
      throw new DOMException("blocked", "SecurityError");
    });
    const { result } = renderHook(hooks.useMiden, { wrapper: SandboxProvider });
    await eventually(() =>
      expect(result.current).toMatchObject({ isReady: false, error: { code: "WORKER_FAILED" } }),
    );
    vi.unstubAllGlobals();
    await result.current.retry();
    await eventually(() => expect(result.current).toMatchObject({ isReady: true, error: null }));
  });

  test("an action called before the provider is ready waits for it", async () => {
    const { result } = renderHook(hooks.useCreateWallet, { wrapper: SandboxProvider });
    expect((await result.current.createWallet({ authScheme: 1 })).bech32id()).toMatch(/^mtst1/);
  });
});

describe("the sandbox", () => {
  test("the chain survives a reload, and two tabs share it", async () => {
    const [first, second] = [await open(), await open()];
    const start = first.syncLoop.state.getState().syncHeight;
    await core.mine(first, 3);
    await Promise.all([core.send(first, pay(10n)), core.send(second, pay(10n)), core.mine(second, 2)]);
    await closeAll();
    const reloaded = await open();
    expect(reloaded.syncLoop.state.getState().syncHeight).toBe(start + 7);
    expect(await core.getBalance(reloaded, { accountId: alice, assetId: gold })).toBe(80n);
    expect(await core.getConsumableNotes(reloaded, { accountId: carol })).toHaveLength(2);
  });

  test("storage that is cleared under a running sync starts afresh", async () => {
    const miden = await open();
    const { objectStore } = IDBTransaction.prototype;
    const tables = [];
    let reopening;
    // The sync has read its height by now. Written to a new database, that would name a block which is not there.
    vi.spyOn(IDBTransaction.prototype, "objectStore").mockImplementation(function (table) {
      if (isSyncsWrite(table, tables)) reopening ??= hooks.clearMidenStorage().then(() => open());
      tables.push(table);
      return objectStore.call(this, table);
    });
    await miden.sync().catch(() => {});
    expect(await core.getAccounts(await reopening)).toEqual([]);
  });

  test("reset empties every hook, in every tab, and the new chain works", async () => {
    const useApp = () => ({ ...hooks.useSandbox(), list: hooks.useAccounts(), state: hooks.useSyncState() });
    const [app, other] = [await mount(useApp), await mount(useApp)];
    await eventually(() => expect(other.list.accounts).toHaveLength(5));
    await app.reset();
    await eventually(() => expect([app.list.accounts, other.list.accounts]).toEqual([[], []]));
    await other.mine(2);
    await eventually(() => expect(other.state.syncHeight).toBe(2));
    expect(await failure(app.mine(0))).toMatchObject({ field: "blocks" });
  });

  test("a store that has lost its chain is reported, not wiped, and can be reset", async () => {
    const tables = funded();
    await clearSandbox();
    await restoreSandbox({ ...tables, settings: tables.settings.filter(({ key }) => !isChainKey(key)) });
    const { result } = renderHook(
      () => ({
        ...hooks.useMiden(),
        ...hooks.useSandbox(),
        ...hooks.useExportStore(),
        start: hooks.useMiden(),
      }),
      { wrapper: SandboxProvider },
    );
    await eventually(() => expect(result.current.start.error?.code).toBe("CHAIN_MISMATCH"));
    expect(await result.current.exportStore()).toContain(alice);
    await closeAll();
    const miden = core.createMiden({ rpcUrl: "sandbox" });
    await core.resetSandbox(miden);
    expect(await core.getAccounts(miden)).toEqual([]);
    await miden.stop();
  });
});

describe("the sync loop", () => {
  const useSync = () => ({
    state: hooks.useSyncState(),
    control: hooks.useSyncControl(),
    other: hooks.useSyncControl(),
    balance: useGold(alice),
  });

  test("stored data shows before the first sync ends", async () => {
    const held = gate("sync");
    const { result } = renderHook(() => ({ ...hooks.useSyncState(), balance: useGold(alice) }), {
      wrapper: SandboxProvider,
    });
    await eventually(() =>
      expect(result.current.balance).toMatchObject({ amount: 100n, formatted: "1", symbol: "GOLD" }),
    );
    expect(result.current).toMatchObject({ isSyncing: true, lastSyncTime: null });
    held.release();
  });

  test("syncs never overlap, and sync() waits for one that began after the call", async () => {
    const miden = await open();
    const held = gate("sync");
    const first = miden.sync();
    await held.reached();
    const later = [miden.sync(), miden.sync(), miden.sync()];
    await snapshotSandbox();
    expect(held.spy).toHaveBeenCalledOnce();
    held.release();
    await Promise.all([first, ...later]);
    expect(held.spy).toHaveBeenCalledTimes(2);
  });

  test("failures back off, keep old data, and clear on recovery", async () => {
    const app = await mount(useSync, { config: { autoSyncInterval: 37 } });
    // With the clock stopped, each timer gets its whole pause.
    vi.spyOn(performance, "now").mockReturnValue(Math.ceil(performance.now()));
    const timers = vi.spyOn(globalThis, "setTimeout");
    const syncs = vi.spyOn(steps, "sync").mockRejectedValue("js api error: down");
    await eventually(() => expect(syncs.mock.calls.length).toBeGreaterThanOrEqual(4));
    const delays = timers.mock.calls.map(([, ms]) => ms);
    expect(delays).toEqual(expect.arrayContaining([74, 148, 296]));
    await eventually(() => expect(app.state.error.code).toBe("NODE_UNREACHABLE"));
    expect(app.balance).toMatchObject({ amount: 100n, error: null });
    expect(app.miden.error).toBeNull();
    syncs.mockRestore();
    await eventually(() => expect(app.state.error).toBeNull());
  });

  async function expectRest(app, rest, wake) {
    const syncs = vi.spyOn(steps, "sync");
    rest();
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
    await app.miden.sync();
    syncs.mockClear();
    await vi.advanceTimersByTimeAsync(60_000);
    await settle();
    vi.useRealTimers();
    expect(syncs).not.toHaveBeenCalled();
    wake();
    await eventually(() => expect(syncs).toHaveBeenCalled());
  }

  test("a pause is shared by all components, and leaves sync() working", async () => {
    const app = await mount(useSync, { config: { autoSyncInterval: 20 } });
    await expectRest(app, app.control.pauseSync, () => {
      expect(app.other.isPaused).toBe(true);
      app.other.resumeSync();
    });
  });

  test.each([
    [
      "hidden",
      document,
      "visibilityState",
      "hidden",
      () => document.dispatchEvent(new Event("visibilitychange")),
    ],
    ["offline", navigator, "onLine", false, () => window.dispatchEvent(new Event("online"))],
  ])("it rests while %s and catches up on return", async (_, target, property, value, announce) => {
    const app = await mount(useSync, { config: { autoSyncInterval: 20 } });
    let spy;
    await expectRest(
      app,
      () => (spy = vi.spyOn(target, property, "get").mockReturnValue(value)),
      () => (spy.mockRestore(), announce()),
    );
  });

  test("a wait resolves when its note arrives on the third sync", async () => {
    const sender = await open();
    const { outputNoteIds } = await core.send(
      sender,
      pay(5n, { timelockHeight: sender.syncLoop.state.getState().syncHeight + 4 }),
    );
    const app = await mount(hooks.useWaitForNotes);
    const [original, { chain }] = [steps.sync, await sender.ready()];
    let blocks = 0;
    vi.spyOn(steps, "sync").mockImplementation(async function (...args) {
      if (blocks < 3) await chain.mine(1).then(() => blocks++);
      return original.apply(this, args);
    });
    const notes = await app.waitForConsumableNotes({ accountId: carol, intervalMs: 10, timeoutMs: Infinity });
    expect(notes.map((note) => note.inputNoteRecord().id().toString())).toEqual(outputNoteIds);
    expect(blocks).toBe(3);
  });

  test("waits time out and abort", async () => {
    const app = await mount(() => ({ ...hooks.useWaitForNotes(), ...hooks.useWaitForCommit() }));
    expect(await failure(app.waitForConsumableNotes({ accountId: carol, timeoutMs: 50 }))).toMatchObject({
      code: "TIMEOUT",
    });
    const signal = AbortSignal.timeout(20);
    expect(
      await failure(app.waitForCommit(`0x${"1".repeat(64)}`, { signal, timeoutMs: Infinity })),
    ).toMatchObject({
      code: "ABORTED",
    });
    expect(await failure(app.waitForCommit("0x12"))).toMatchObject({ field: "txId" });
  });
});
