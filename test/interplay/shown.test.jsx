/** What is shown as money can be taken, and was. */
import * as hooks from "miden-hooks";
import * as core from "miden-hooks/core";
import { expect, test } from "vitest";
import { savedBalances } from "../../src/core/accounts/balances";
import { earlyBalance } from "../../src/core/accounts/early";
import { sending, withoutAccount } from "../drivers";
import { forgeClaim } from "../forged-claim";
import {
  alice,
  bob,
  carol,
  editStore,
  eventually,
  failure,
  gem,
  gold,
  mount,
  open,
  pay,
  sdk,
} from "./support";

test("a note with a claim's id and another tag, sender or type does not open it", async () => {
  const miden = await open();
  const terms = { from: alice, assetId: gold, amount: 5n };
  const forgeries = [];
  for (const forgery of [{ tag: 7 }, { namedSender: bob }, { noteType: "Public" }, {}])
    forgeries.push(await forgeClaim({ sdk, miden }, { ...terms, ...forgery }));
  const notes = forgeries.map(({ note }) => note);
  await core.executeTransaction(miden, {
    accountId: alice,
    request: sending(sdk, notes).build(),
  });
  const statuses = await Promise.all(
    forgeries.map(async ({ code }) => (await core.getClaim(miden, code)).status),
  );
  expect(statuses).toEqual(["pending", "pending", "pending", "open"]);
  expect(await failure(core.claim(miden, forgeries[0].code, { accountId: carol }))).toMatchObject({
    code: "NOTE_NOT_CONSUMABLE",
  });
});

test("a note says whom it is for, from when it can be recalled, and who took it", async () => {
  const miden = await open();
  const events = [];
  miden.on("noteReceived", (event) => events.push(event));
  const { outputNoteIds: ids } = await core.batch(miden, {
    accountId: alice,
    send: [{ recallHeight: 1 }, { recallHeight: 1 }, {}].map((terms, at) =>
      pay(BigInt(at + 1), { noteType: "public", ...terms }),
    ),
  });
  const stream = async () => {
    const app = await mount(() => hooks.useNoteStream({ accountId: carol, status: "all" }));
    return (...takers) =>
      eventually(() =>
        expect(ids.map((id) => app.notes.find((note) => note.id === id))).toMatchObject(
          takers.map((consumedBy, at) => ({ to: carol, recallHeight: at < 2 ? 1 : null, consumedBy })),
        ),
      );
  };
  const shows = await stream();
  await shows(null, null, null);
  expect(ids.map((id) => events.find(({ noteId }) => noteId === id).recallHeight)).toEqual([1, 1, undefined]);
  await core.consume(miden, { accountId: alice, notes: ids.slice(0, 1) });
  await core.consume(miden, { accountId: carol, notes: ids.slice(1) });
  await shows(alice, carol, carol);
});

test("config.tokens gives a private faucet's symbol and decimals, and a faucet's own go first", async () => {
  await editStore((tables) => ({
    ...withoutAccount(tables, gem),
    settings: tables.settings.filter(({ key }) => !key.includes("/asset/")),
  }));
  const config = {
    tokens: { [gem]: { symbol: "RUBY", decimals: 1 }, [gold]: { symbol: "LEAD", decimals: 5 } },
  };
  const app = await mount(
    () => ({
      gem: hooks.useBalance({ accountId: bob, assetId: gem }),
      gold: hooks.useBalance({ accountId: alice, assetId: gold }),
    }),
    { config },
  );
  await eventually(() =>
    expect([app.gem, app.gold]).toMatchObject([
      { formatted: "5", symbol: "RUBY", decimals: 1, isLoading: false },
      { formatted: "1", symbol: "GOLD", decimals: 2 },
    ]),
  );
  config.tokens = {};
  app.rerender();
  await eventually(() => expect(app.gem).toMatchObject({ symbol: undefined, decimals: undefined }));
  for (const [field, value] of [
    ["decimals", "6"],
    ["decimals", 13],
    ["symbol", 5],
  ])
    expect(() => core.createMiden({ rpcUrl: "sandbox", tokens: { [gem]: { [field]: value } } })).toThrow(
      `tokens.${gem}.${field}`,
    );
});

test("the balance for a return visit follows its account, and is not shown once it is another state's", async () => {
  const miden = await open();
  const early = async () => (await earlyBalance(miden, alice, gold))?.amount;
  // This remembers the token's decimals, without which no amount shows.
  await core.getActivity(miden, { accountId: alice });
  expect(await early()).toBeUndefined();
  await core.getBalance(miden, { accountId: alice, assetId: gold });
  expect(await early()).toBe(100n);
  const { store } = await miden.ready();
  const saved = await savedBalances.get(store, alice);

  await core.send(miden, pay(10n));
  expect(await early()).toBe(90n);
  // As after a tab that closed between the two writes.
  await savedBalances.save(store, alice, saved);
  expect(await early()).toBeUndefined();
});
