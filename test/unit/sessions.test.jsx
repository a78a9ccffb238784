import * as hooks from "miden-hooks";
import * as core from "miden-hooks/core";
import { restoreSandbox, snapshotSandbox } from "miden-hooks/testing";
import { expect, test, vi } from "vitest";
import {
  alice,
  bob,
  closeAll,
  eventually,
  failure,
  gem,
  gold,
  mount,
  open,
  pay,
  steps,
  settle,
  useGold,
} from "./support/app";
import { schemeOf } from "../drivers";

/** Mounts a session of Alice's. `fund` is given the address and a function that sends to it. */
function mountSession(fund, options, { strict, onRender } = {}) {
  return mount(
    () => {
      const { send } = hooks.useSend();
      const settings = {
        fund: (to) => fund(to, (amount, more) => send(pay(amount, { to, ...more }))),
        owner: alice,
        assetId: gold,
        pollIntervalMs: 100,
        ...options,
      };
      const session = hooks.useSessionAccount(settings);
      onRender?.(session);
      return { session, twin: hooks.useSessionAccount(settings), send, owner: useGold(alice) };
    },
    { strict },
  );
}
const fundWith = (amount) => vi.fn((_, send) => send(amount));
const ready = (app, balance) =>
  eventually(() => expect(app.session).toMatchObject({ step: "ready", isReady: true, balance, error: null }));

test("steps run in order, and fund runs once across a double click, two components, two tabs and StrictMode", async () => {
  const steps = [];
  const fund = fundWith(40n);
  const app = await mountSession(
    fund,
    {},
    { strict: true, onRender: ({ step }) => steps.at(-1) !== step && steps.push(step) },
  );
  const tab = await mountSession(fund);
  await Promise.all([
    app.session.initialize(),
    app.session.initialize(),
    app.twin.initialize(),
    tab.session.initialize(),
  ]);
  await Promise.all([ready(app, 40n), ready(tab, 40n)]);
  await app.session.initialize();
  expect(steps).toEqual(["idle", "creating", "funding", "consuming", "ready"]);
  expect(fund.mock.calls).toEqual([[app.session.sessionAccountId, expect.any(Function)]]);
  const wallet = await core.getAccount(await open(), tab.session.sessionAccountId);
  expect([wallet.isPublic(), schemeOf(wallet)]).toEqual([true, "ecdsa"]);
  expect(localStorage.getItem("miden-session:accountId")).toBe(app.session.sessionAccountId);

  await Promise.all([app.session.topUp(), app.twin.topUp()]);
  await ready(tab, 80n);
  expect(fund).toHaveBeenCalledTimes(2);
});

test("a reload in any step resumes without funding again", async () => {
  const reloads = [];
  const remember = async (paid) => reloads.push({ paid, tables: await snapshotSandbox() });
  const before = (method, paid) => {
    const original = steps[method];
    vi.spyOn(steps, method).mockImplementationOnce(async function (...args) {
      await remember(paid);
      return original.apply(this, args);
    });
  };
  before("addAccount", false);
  const first = await mountSession(async (_, send) => {
    await send(40n);
    await remember(true);
    before("prove", true);
  });
  await first.session.initialize();
  await remember(true);
  expect(reloads).toHaveLength(4);

  for (const { paid, tables } of reloads) {
    await closeAll();
    await restoreSandbox(tables);
    const fund = fundWith(40n);
    const app = await mountSession(fund, {}, { strict: true });
    await ready(app, 40n);
    expect(fund).toHaveBeenCalledTimes(paid ? 0 : 1);
    expect(app.owner.amount).toBe(60n);
  }
});

test("when it cannot know whether fund went through, it waits, and funds again only when asked", async () => {
  const hanging = vi.fn(() => new Promise(() => {}));
  (await mountSession(hanging)).session.initialize().catch(() => {});
  await eventually(() => expect(hanging).toHaveBeenCalled());
  await closeAll();
  const fund = fundWith(40n);
  const options = { maxWaitMs: 50 };
  const app = await mountSession(fund, options);
  await eventually(() => expect(app.session).toMatchObject({ step: "idle", error: { code: "TIMEOUT" } }));
  expect(await failure(app.session.initialize())).toMatchObject({ code: "TIMEOUT" });
  expect(fund).not.toHaveBeenCalled();
  options.maxWaitMs = Infinity;
  app.rerender();
  await app.session.topUp();
  await ready(app, 40n);
});

test("reset ends a fund that never settles, and the next session starts", async () => {
  const fund = fundWith(40n).mockReturnValueOnce(new Promise(() => {}));
  const app = await mountSession(fund);
  const first = failure(app.session.initialize());
  await eventually(() => expect(fund).toHaveBeenCalled());
  app.session.reset();
  expect(await first).toMatchObject({ code: "ABORTED" });
  await app.session.initialize();
  await ready(app, 40n);
});

test("a rejected fund is called again; a slow one is not, and dust of another asset does not count", async () => {
  const fund = vi
    .fn()
    .mockRejectedValueOnce("declined")
    .mockImplementation((_, send) => send(1n, { from: bob, assetId: gem }));
  const options = { maxWaitMs: 50, minFunding: 40 };
  const app = await mountSession(fund, options);
  expect(await failure(app.session.initialize())).toMatchObject({
    code: "FUNDING_FAILED",
    cause: "declined",
  });
  expect(await failure(app.session.initialize())).toMatchObject({ code: "TIMEOUT" });
  const to = app.session.sessionAccountId;
  await app.send(pay(39n, { to }));
  expect(await failure(app.session.initialize())).toMatchObject({ code: "TIMEOUT" });
  expect(app.session.isReady).toBe(false);
  await app.send(pay(1n, { to }));
  options.maxWaitMs = Infinity;
  app.rerender();
  await app.session.initialize();
  await ready(app, 40n);
  expect(fund).toHaveBeenCalledTimes(2);

  const swept = await app.session.sweep();
  expect(swept.assets).toEqual(
    expect.arrayContaining([
      { assetId: gold, amount: 40n },
      { assetId: gem, amount: 1n },
    ]),
  );
  await eventually(() =>
    expect([app.owner.amount, app.session.balance, app.session.isReady]).toEqual([100n, 0n, false]),
  );
});

test("with IndexedDB cleared and localStorage kept, the session is not ready", async () => {
  await (await mountSession(fundWith(40n))).session.initialize();
  await closeAll();
  await hooks.clearMidenStorage();
  expect(localStorage.getItem("miden-session:ready")).toBe("true");
  const app = await mountSession(fundWith(40n));
  await eventually(() =>
    expect(app.session).toMatchObject({
      isLoading: false,
      isReady: false,
      step: "idle",
      sessionAccountId: null,
    }),
  );
});

test("a reset session stays listed until it is swept, and an expired one is not ready", async () => {
  const app = await mountSession(fundWith(40n), { ttlMs: 3_600_000 });
  await app.session.initialize();
  await ready(app, 40n);
  const { sessionAccountId: accountId, expiresAt } = app.session;
  const now = vi.spyOn(Date, "now").mockReturnValue(expiresAt);
  app.rerender();
  expect(app.session).toMatchObject({ isExpired: true, isReady: false, balance: 40n });
  now.mockRestore();

  app.session.reset();
  await eventually(() =>
    expect(app.session).toMatchObject({
      step: "idle",
      sessionAccountId: null,
      abandoned: [{ accountId, assets: [{ amount: 40n, symbol: "GOLD" }] }],
    }),
  );
  expect(localStorage.getItem("miden-session:accountId")).toBeNull();
  expect(await app.session.abandoned[0].sweep()).toMatchObject({ collected: true });
  await eventually(() => expect([app.owner.amount, app.session.abandoned]).toEqual([100n, []]));
});

test("a session wallet left by @miden-sdk/react is taken over, and other prefixes are apart", async () => {
  localStorage.setItem("miden-session:accountId", bob);
  localStorage.setItem("miden-session:ready", "true");
  const fund = vi.fn();
  const [app, other] = [
    await mountSession(fund, { assetId: gem }),
    await mountSession(fund, { storagePrefix: "other" }),
  ];
  await ready(app, 50n);
  await settle();
  expect(other.session).toMatchObject({ isLoading: false, sessionAccountId: null });
  expect(fund).not.toHaveBeenCalled();
});
