import * as hooks from "miden-hooks";
import * as core from "miden-hooks/core";
import { expect, test, vi } from "vitest";
import { alice, carol, eventually, failure, gold, mount, open, pay, settle } from "./support/app";

const scores = hooks.defineContract({
  namespace: "scores",
  code: "",
  storage: { scores: { key: "accountId", value: "felt" } },
  procedures: { score: { args: ["accountId"], returns: "felt" } },
});

test("a hook whose account is null stays idle, and starts once it has one", async () => {
  const { outputNoteIds } = await core.send(await open(), pay(5n));
  const fund = vi.fn();
  let accountId = null;
  const useRead = (options) => hooks.useReadContract(scores, { accountId: alice, ...options });
  const app = await mount(() => ({
    all: hooks.useNotes(),
    idle: {
      account: hooks.useAccount(accountId),
      activity: hooks.useActivity({ accountId }),
      balance: hooks.useBalance({ accountId, assetId: gold }),
      claims: hooks.useClaims({ accountId }),
      consumability: hooks.useNoteConsumability(outputNoteIds[0], { accountId }),
      notes: hooks.useNotes({ accountId }),
      stream: hooks.useNoteStream({ accountId }),
      session: hooks.useSessionAccount({ owner: accountId, fund }),
      tokenless: hooks.useSessionAccount({ owner: alice, assetId: null, fund }),
      slot: useRead({ slot: "scores", key: null }),
      view: useRead({ procedure: "score", args: [null] }),
      foreign: useRead({ procedure: "score", args: [alice], foreignAccounts: [null, { id: null }] }),
    },
  }));
  await eventually(() => expect(app.all.consumableNotes).toHaveLength(1));
  await settle();

  for (const [name, { isLoading, error }] of Object.entries(app.idle))
    expect({ name, isLoading, error }).toEqual({ name, isLoading: false, error: null });
  const { notes, stream, consumability, session, tokenless } = app.idle;
  expect([notes.notes, notes.consumableNotes, stream.notes, consumability.status]).toEqual([
    [],
    [],
    [],
    null,
  ]);
  expect(await failure(session.initialize())).toMatchObject({ code: "INVALID_ARGUMENT", field: "owner" });
  expect(await failure(tokenless.initialize())).toMatchObject({ code: "INVALID_ARGUMENT", field: "assetId" });
  expect(fund).not.toHaveBeenCalled();

  accountId = carol;
  app.rerender();
  await eventually(() => {
    expect(app.idle.notes.consumableNotes).toHaveLength(1);
    expect(app.idle.stream.notes).toHaveLength(1);
    expect(app.idle.consumability.status).toEqual({ kind: "immediately" });
  });
});

test("a query's error has a code, also where the app's own filter threw it", async () => {
  await core.send(await open(), pay(5n));
  const cause = new Error("a mistake");
  const amountFilter = () => {
    throw cause;
  };
  const app = await mount(() => hooks.useNoteStream({ amountFilter }));
  await eventually(() => expect(app.error).toMatchObject({ code: "UNKNOWN", cause }));
});
