/** What a reload interrupts is known, and can be finished. */
import * as hooks from "miden-hooks";
import * as core from "miden-hooks/core";
import { snapshotSandbox } from "miden-hooks/testing";
import { expect, test, vi } from "vitest";
import {
  alice,
  balance,
  bob,
  carol,
  closeAll,
  eventually,
  failure,
  gate,
  gold,
  mount,
  open,
  pay,
  reloadAt,
  SESSION,
  sessionOf,
  settle,
  useGold,
} from "./support";

const recorded = (count) => () =>
  eventually(async () =>
    expect((await snapshotSandbox()).settings.filter(({ key }) => key.includes("/call/"))).toHaveLength(
      count,
    ),
  );

test.each(["prove", "apply"])(
  "a reload at %s lists the send and the one behind it, until each is repeated or dismissed",
  async (method) => {
    const miden = await open();
    const keyed = pay(30n, { idempotencyKey: "rent" });
    await reloadAt(
      method,
      () => Promise.all([core.send(miden, keyed), core.send(miden, pay(5n, { to: bob }))]),
      { once: recorded(2) },
    );
    const app = await mount(() => ({ ...hooks.useInterrupted(), ...hooks.useSend(), left: useGold(alice) }));
    const call = { action: "send", accountId: alice, time: expect.any(Number) };
    await eventually(() =>
      expect([app.left.amount, app.calls]).toMatchObject([
        100n,
        [
          {
            ...call,
            to: carol,
            assets: [{ assetId: gold, amount: 30n, symbol: "GOLD" }],
            idempotencyKey: "rent",
          },
          { ...call, to: bob, assets: [{ amount: 5n }], idempotencyKey: null },
        ],
      ]),
    );
    expect(await core.exportStore(await open())).not.toContain("miden-hooks/call/");
    await core.dismissInterrupted(await open(), app.calls[1].id);
    await app.send(keyed);
    await eventually(() => expect([app.left.amount, app.calls]).toEqual([70n, []]));
  },
);

test("a call is not listed while its tab runs it or after it has failed, and is once that tab has gone", async () => {
  const [app, tab] = [await mount(hooks.useInterrupted), await open()];
  await failure(core.send(tab, pay(101n, { idempotencyKey: "failed" })));
  const held = gate("prove");
  const sending = failure(core.send(tab, pay(30n)));
  await Promise.all([held.reached(), recorded(2)()]);
  await app.refetch();
  await settle();
  expect(app.calls).toEqual([]);
  await tab.stop();
  expect(await sending).toMatchObject({ code: "ABORTED", outcome: "unpaid" });
  await eventually(() => expect(app.calls).toMatchObject([{ assets: [{ amount: 30n }] }]));
});

test("a reload while a funding or a top-up is proved pays it once, also after the app has said 'not sent'", async () => {
  let miden = await open();
  await reloadAt("prove", () => core.initializeSession(miden, sessionOf(miden, 40n)));
  miden = await open();
  for (const { id } of await core.getInterrupted(miden)) await core.dismissInterrupted(miden, id);
  const session = sessionOf(miden, 40n);
  await core.initializeSession(miden, session);
  expect([session.fund.mock.calls.length, await balance(miden)]).toEqual([1, 60n]);

  await reloadAt("prove", () => core.topUpSession(miden, sessionOf(miden, 10n)));
  miden = await open();
  const resumed = sessionOf(miden, 10n);
  const app = await mount(() => hooks.useSessionAccount(resumed));
  await eventually(() => expect(app.balance).toBe(50n));
  expect([resumed.fund.mock.calls.length, await balance(miden), await core.getInterrupted(miden)]).toEqual([
    1,
    50n,
    [],
  ]);
});

test("where nothing shows whether fund paid, the hook says so, and topUp goes on", async () => {
  const hanging = vi.fn(() => new Promise(() => {}));
  const first = failure(core.initializeSession(await open(), { ...SESSION, fund: hanging }));
  await eventually(() => expect(hanging).toHaveBeenCalled());
  await closeAll();
  expect(await first).toMatchObject({ outcome: "unknown" });
  const session = sessionOf(await open(), 40n, { maxWaitMs: 50 });
  const app = await mount(() => ({ session: hooks.useSessionAccount(session) }));
  await eventually(() =>
    expect(app.session).toMatchObject({
      isFundingUnknown: true,
      error: { code: "TIMEOUT", outcome: "unknown" },
    }),
  );
  session.maxWaitMs = Infinity;
  await app.session.topUp();
  await eventually(() =>
    expect(app.session).toMatchObject({ isFundingUnknown: false, isReady: true, balance: 40n }),
  );
});

test("a reload between a sweep's payout and its collection leaves that to the next sweep, after a reset too", async () => {
  const miden = await open();
  await core.initializeSession(miden, sessionOf(miden, 40n));
  await reloadAt("prove", () => core.sweepSession(miden, SESSION), { skip: 1 });
  const app = await mount(() => ({
    session: hooks.useSessionAccount({ ...SESSION, fund() {} }),
    owner: useGold(alice),
  }));
  await eventually(() =>
    expect([app.owner.amount, app.session.balance, app.session.isSweepUnfinished]).toEqual([60n, 0n, true]),
  );
  app.session.reset();
  await eventually(() =>
    expect(app.session.abandoned).toMatchObject([{ assets: [], noteIds: [expect.any(String)] }]),
  );
  expect(await app.session.abandoned[0].sweep()).toMatchObject({
    collected: true,
    assets: [{ amount: 40n }],
  });
  await eventually(() => expect([app.owner.amount, app.session.abandoned]).toEqual([100n, []]));
});
