/** Notes that a store has made for someone else, and what a session's sweep does about its own. */
import * as hooks from "miden-hooks";
import * as core from "miden-hooks/core";
import { expect, test, vi } from "vitest";
import { BEARER_NOTE, LINE } from "../drivers";
import { PARCEL } from "../typed-notes";
import {
  alice,
  backupWithoutChain,
  balance,
  carol,
  eventually,
  failure,
  gold,
  mount,
  offer,
  open,
  pay,
  reloadAt,
  SESSION,
  sessionOf,
  settle,
  STORE,
} from "./support";

const [parcel, bearer] = [PARCEL, { code: BEARER_NOTE }].map(core.defineNote);
const inputs = { seal: 0n, owner: alice, count: 7n, open: true };
/** An account of no store, with a tag of its own. */
const STRANGER = `0x${alice[2] === "1" ? "2" : "1"}${alice.slice(3)}`;
const assets = [{ assetId: gold, amount: 5n }];

test("a typed note for an account elsewhere is in its sender's stream, and is taken back only when asked", async () => {
  const received = vi.fn();
  const app = await mount(() => ({
    sent: hooks.useNoteStream({ accountId: alice, sender: alice }),
    inbox: hooks.useNoteStream({ accountId: alice }),
    auto: hooks.useAutoConsume({ accountId: alice }),
    event: hooks.useMidenEvent("noteReceived", received),
    ...hooks.useBatch(),
    ...hooks.useConsume(),
  }));
  const { outputNoteIds } = await app.batch({
    accountId: alice,
    notes: [
      { type: parcel, to: STRANGER, inputs, assets },
      { type: bearer, to: STRANGER, assets, noteType: "public" },
    ],
  });
  await eventually(() => expect(app.sent.notes.map(({ id }) => id).sort()).toEqual(outputNoteIds.toSorted()));
  await eventually(() => expect(app.sent.notes.find(({ id }) => id === outputNoteIds[1]).cost).toEqual([]));
  await settle();
  expect([app.inbox.notes, app.auto.isConsuming, received.mock.calls]).toEqual([[], false, []]);
  const miden = await open();
  expect(await balance(miden)).toBe(90n);
  await app.consume({
    accountId: alice,
    notes: [{ note: outputNoteIds[0], type: parcel, args: { guess: 7, sure: true } }],
  });
  expect(await balance(miden)).toBe(95n);
});

test("a sweep cancels the claims and orders that it can, and names what has to wait", async () => {
  const miden = await open();
  const session = sessionOf(miden, 20n);
  await core.initializeSession(miden, session);
  const from = (await core.getSession(miden, SESSION)).current.accountId;
  const opensAt = (await (await miden.ready()).ledger.height()) + 14;
  await core.createClaim(miden, { from, assetId: gold, amount: 1n });
  if (LINE === "0.17") await core.pswapCreate(miden, offer(2n, 2n, { accountId: from }));
  const later = [
    await core.createClaim(miden, { from, assetId: gold, amount: 3n, cancelHeight: opensAt }),
    await core.send(miden, pay(4n, { from, to: STRANGER, recallHeight: opensAt })),
    await core.send(miden, pay(5n, { to: from, timelockHeight: opensAt })),
  ];
  const { assets, outstanding } = await core.sweepSession(miden, SESSION);
  expect(assets).toEqual([{ assetId: gold, amount: 13n }]);
  expect(outstanding.toSorted((a, b) => Number(a.assets[0].amount - b.assets[0].amount))).toMatchObject(
    later.map(({ outputNoteIds: [noteId] }) => ({ noteId, opensAt })),
  );

  // Funding it again may fail, and its stakes are still out.
  await failure(core.initializeSession(miden, { ...session, fund: () => Promise.reject(new Error("no")) }));
  expect(await core.getSession(miden, SESSION)).toMatchObject({ isFunded: false, wasFunded: true });
  await core.mine(miden, 14);
  expect(await core.sweepSession(miden, SESSION)).toMatchObject({
    assets: [{ amount: 12n }],
    outstanding: [],
  });
  expect([await balance(miden), await balance(miden, carol)]).toEqual([100n, 0n]);
});

test("a restore undoes neither a secret that was set since, nor one that was removed", async () => {
  const miden = await open();
  for (const name of ["changed", "removed", "kept"]) await core.setSecret(miden, name, "old");
  const backup = await backupWithoutChain();
  await core.setSecret(miden, "changed", "new");
  await core.setSecret(miden, "added", "new");
  await core.removeSecret(miden, "removed");
  await core.importStore(miden, backup, STORE);
  const values = ["changed", "added", "removed", "kept"].map((name) => core.getSecret(miden, name));
  expect(await Promise.all(values)).toEqual(["new", "new", null, "old"]);
  expect((await core.getBackupStatus(miden)).unsavedSecrets).toEqual(["added", "changed"]);
});

test.each(["first funding", "second funding", "top-up"])(
  "a session's %s has come, although a reload fell before that was recorded and all has been spent since",
  async (kind) => {
    let miden = await open();
    const from = async () => (await core.getSession(miden, SESSION)).current.accountId;
    const spend = async (amount) => core.send(miden, pay(amount, { from: await from() }));
    if (kind !== "first funding") await core.initializeSession(miden, sessionOf(miden, 10n));
    if (kind === "second funding") await spend(10n);
    const advance = kind === "top-up" ? core.topUpSession : core.initializeSession;
    // The second submission is the one that consumes the funding.
    await reloadAt("submit", () => advance(miden, sessionOf(miden, 10n)), { skip: 1, after: true });

    miden = await open();
    const accountId = await from();
    await miden.sync();
    expect(await balance(miden, accountId)).toBe(kind === "top-up" ? 20n : 10n);
    await spend(10n);
    const session = sessionOf(miden, 10n, { maxWaitMs: 2000 });
    // This finishes the top-up.
    if (kind === "top-up") await core.initializeSession(miden, session);
    expect(await core.getSession(miden, SESSION)).toMatchObject({
      step: kind === "top-up" ? "ready" : "idle",
      wasFunded: true,
    });
    expect(session.fund).not.toHaveBeenCalled();

    // The earlier payments are no sign of the next one.
    await advance(miden, session);
    expect(await balance(miden, accountId)).toBe(kind === "top-up" ? 20n : 10n);
    expect(session.fund).toHaveBeenCalledOnce();
  },
);
