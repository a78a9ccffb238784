/** The story's script, and what the library owes a game that stakes in notes. */
import * as hooks from "miden-hooks";
import * as core from "miden-hooks/core";
import { expect, test, vi } from "vitest";
import {
  calling,
  coinOf,
  flip,
  HEADS,
  offering,
  revealing,
  secretOf,
  STAKE,
  TAILS,
} from "../../stories/flip/rules";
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
} from "../unit/support/app";

const SEED = [1n, 2n, 3n, 4n];
const BLOCKS = 8;
const heightOf = async (miden) => (await miden.ready()).ledger.height();
const reasonOf = async (promise) => (await failure(promise)).reason;

/** Carol's session flips, and Alice calls. */
async function table() {
  const miden = await open();
  const fund = vi.fn((to, key) => core.send(miden, pay(STAKE, { to, ...key })));
  const app = await mount(() => ({
    session: hooks.useSessionAccount({ owner: carol, assetId: gold, pollIntervalMs: 100, fund }),
    ...hooks.useNoteStream({ type: flip }),
  }));
  await eventually(() => expect(app.session).toMatchObject({ isLoading: false, isFunded: false }));
  await app.session.initialize();
  await eventually(() => expect(app.session.isReady).toBe(true));
  const flipper = app.session.sessionAccountId;
  const shown = async (call) => {
    await eventually(() => expect(app.notes).toMatchObject([{ inputs: { call } }]));
    return app.latest;
  };
  const stake = async (changes) => {
    const offer = offering(SEED, { flipper, caller: alice, token: gold }, await heightOf(miden), BLOCKS);
    await core.sendNote(miden, flip, { ...offer, ...changes });
    return shown(0n);
  };
  const take = (accountId, note) => core.consume(miden, { accountId, notes: [note] });
  return { miden, app, fund, flipper, stake, take, potOf: shown };
}

test("the caller wins, after a wrong secret, an outsider and early time-outs were refused with their reasons", async () => {
  const { miden, app, fund, flipper, stake, take, potOf } = await table();
  const offer = await stake();
  await eventually(() => expect(app.session).toMatchObject({ balance: 0n, isReady: false, isFunded: true }));
  expect(await app.session.sweep()).toMatchObject({
    transactionId: null,
    outstanding: [{ noteId: offer.id, assets: [{ assetId: gold, amount: STAKE }], opensAt: null }],
  });
  const secret = secretOf(SEED, offer.inputs.salt);
  expect(await reasonOf(take(flipper, offer))).toBe("the other player still has time");
  expect(await reasonOf(take(bob, calling(offer, HEADS)))).toBe("this game has two other players");
  expect(await reasonOf(take(alice, calling(offer, 3n)))).toBe("call heads or tails");

  // A caller cannot use an old reference block to call late.
  const { txId } = await take(alice, calling(offer, coinOf(secret)));
  const called = (await core.getTransactions(miden)).find((each) => each.id().toHex() === txId);
  expect(called.expirationBlockNum()).toBe(Number(offer.inputs.callBy));
  const pot = await potOf(coinOf(secret));
  expect(pot).toMatchObject({ amount: 2n * STAKE, record: expect.anything() });
  expect(pot.record.metadata().tag().asU32()).toBe(core.accountTag(flipper));
  expect(await reasonOf(take(flipper, revealing(pot, SEED)))).toBe("the secret is wrong");
  expect(await reasonOf(take(bob, revealing(pot, secret)))).toBe("this game has two other players");
  expect(await reasonOf(take(alice, pot))).toBe("the other player still has time");
  // The opponent's transaction made the pot, and the session's stake is in it.
  expect((await app.session.sweep()).outstanding).toMatchObject([{ noteId: pot.id }]);

  const { outputNoteIds } = await take(flipper, revealing(pot, secret));
  const [prize] = await core.getNotes(miden, { accountId: alice, status: "committed" });
  expect(prize.details().recipient().script().root().toHex()).toBe(core.paymentScriptRoot());
  await take(alice, outputNoteIds[0]);
  expect(await balance(miden)).toBe(100n);
  expect((await app.session.sweep()).outstanding).toEqual([]);
  expect(fund).toHaveBeenCalledOnce();
});

test("when the caller walks away, a sweep takes the stake back, also of a session that was reset", async () => {
  const { miden, app, stake, take } = await table();
  const offer = await stake();
  app.session.reset();
  await eventually(() =>
    expect(app.session).toMatchObject({ isFunded: false, abandoned: [{ noteIds: [offer.id] }] }),
  );
  await core.mine(miden, BLOCKS);
  expect(await reasonOf(take(alice, calling(offer, HEADS)))).toBe("it is too late to call");
  expect(await app.session.abandoned[0].sweep()).toMatchObject({
    assets: [{ amount: STAKE }],
    collected: true,
    outstanding: [],
  });
  expect(await balance(miden, carol)).toBe(STAKE);
});

test.each(["wins", "walks away"])("the flipper %s", async (ending) => {
  const { miden, app, flipper, stake, take, potOf } = await table();
  const offer = await stake();
  const secret = secretOf(SEED, offer.inputs.salt);
  const call = coinOf(secret) === HEADS ? TAILS : HEADS;
  await take(alice, calling(offer, call));
  const pot = await potOf(call);
  if (ending === "wins") await take(flipper, revealing(pot, secret));
  else {
    await core.mine(miden, 2 * BLOCKS);
    await take(alice, pot);
  }
  await app.session.sweep();
  expect([await balance(miden, carol), await balance(miden)]).toEqual(
    ending === "wins" ? [20n, 80n] : [0n, 100n],
  );
});

test("an offer without its stake takes nothing from the caller", async () => {
  const miden = await open();
  const app = await mount(() => hooks.useNoteStream({ type: flip }));
  await core.sendNote(miden, flip, {
    ...offering(SEED, { flipper: carol, caller: alice, token: gold }, await heightOf(miden), BLOCKS),
    from: alice,
    assets: [{ assetId: gold, amount: 1n }],
  });
  await eventually(() => expect(app.notes).toHaveLength(1));
  expect(await reasonOf(core.consume(miden, { accountId: alice, notes: [calling(app.latest, HEADS)] }))).toBe(
    "the stake is missing",
  );
});

test("the tag and the payment script's root are the SDK's, and the root is a word", () => {
  const root = sdk.NoteScript.p2id().root();
  expect(core.paymentScriptRoot()).toBe(root.toHex());
  expect(core.hashWords([core.paymentScriptRoot()])).toEqual(core.hashWords([[...root.toU64s()]]));
  expect(() => core.hashWords([`0x${"f".repeat(64)}`])).toThrow(
    expect.objectContaining({ field: "words[0]" }),
  );
  for (const id of [alice, gold])
    expect(core.accountTag(core.toBech32AccountId(id))).toBe(
      sdk.NoteTag.withAccountTarget(sdk.AccountId.fromHex(id)).asU32(),
    );
  expect(() => core.accountTag("0x12")).toThrow(expect.objectContaining({ field: "id" }));
});
