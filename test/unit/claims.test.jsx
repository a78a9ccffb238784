import * as hooks from "miden-hooks";
import * as core from "miden-hooks/core";
import { readFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { decodeCode, encodeCode } from "../../src/core/claims/code";
import { formats } from "../../src/drivers";
import { claimNoteOf } from "../../src/core/claims/note";
import { FIXTURES, LINE } from "../drivers";
import {
  alice,
  balance,
  bob,
  carol,
  closeAll,
  consumableIds,
  eventually,
  failure,
  gold,
  mount,
  open,
  steps,
} from "./support/app";

const terms = (amount, options) => ({ from: alice, assetId: gold, amount, ...options });
const fixture = JSON.parse(readFileSync(`test/fixtures/${FIXTURES[LINE].claim}`, "utf8"));

test("a code shows its amount, is claimed once, and is in no query key, error or mail", async () => {
  const miden = await open();
  const { code, noteId } = await core.createClaim(miden, terms(25n, { idempotencyKey: "gift" }));
  expect(code.length).toBeLessThan(120);
  await closeAll();
  const { QueryClient } = await import("@tanstack/react-query");
  const queryClient = new QueryClient();
  const app = await mount(
    () => ({
      link: hooks.useClaim(`https://app.example/#${code}`),
      own: hooks.useClaims({ accountId: alice }),
      outbox: hooks.useOutbox(),
      ...hooks.useCreateClaim(),
    }),
    { config: { queryClient } },
  );
  await eventually(() =>
    expect(app.link).toMatchObject({
      status: "open",
      assets: [{ amount: 25n, symbol: "GOLD" }],
      sender: hooks.toBech32AccountId(alice),
    }),
  );
  await eventually(() => expect(app.own.claims).toMatchObject([{ code, noteId, status: "open" }]));
  expect(await app.createClaim(terms(25n, { idempotencyKey: "gift" }))).toMatchObject({ code });
  expect(app.outbox.entries).toEqual([]);
  expect(
    JSON.stringify(
      queryClient
        .getQueryCache()
        .getAll()
        .map(({ queryKey }) => queryKey),
    ),
  ).not.toContain("mclaim");
  expect(await consumableIds(await open(), alice)).toEqual([]);

  await app.link.claim({ accountId: carol });
  await eventually(() => expect([app.link.status, app.own.claims[0].status]).toEqual(["closed", "closed"]));
  for (const late of [app.link.claim({ accountId: bob }), app.own.cancel(noteId)].map(failure))
    expect(await late).toMatchObject({
      code: "NOTE_ALREADY_CONSUMED",
      message: expect.stringContaining("claim is closed"),
    });
  const other = await open();
  expect([await balance(other), await balance(other, carol), await balance(other, bob)]).toEqual([
    75n,
    25n,
    0n,
  ]);
});

test("a deposit takes its secret, or comes back to its sender from its height, and the script says so too", async () => {
  const miden = await open();
  const backend = await miden.ready();
  const secret = core.randomWord();
  const deposit = async (amount) =>
    core.createClaim(
      miden,
      terms(amount, {
        secretHash: core.hashWords([secret]),
        cancelHeight: (await backend.ledger.height()) + 10,
      }),
    );
  const [first, second] = [await deposit(10n), await deposit(20n)];
  for (const wrong of [undefined, [1, 2, 3, 4]])
    expect(await failure(core.claim(miden, first.code, { accountId: carol, secret: wrong }))).toMatchObject({
      code: "INVALID_CLAIM",
      field: "secret",
    });
  expect(await failure(core.cancelClaim(miden, second.noteId))).toMatchObject({
    code: "NOTE_NOT_CONSUMABLE",
  });

  // Past this library's checks.
  const note = formats().toObject("note", (await claimNoteOf(backend, decodeCode(second.code))).bytes);
  const force = async (accountId, args) =>
    (await failure(core.consume(miden, { accountId, notes: [{ note, args }] }))).message;
  expect(await force(alice, [0, 0, 0, 1])).toContain("cannot be cancelled yet");
  await core.mine(miden, 12);
  expect(await force(carol, [0, 0, 0, 1])).toContain("only its sender");
  expect(await force(alice, undefined)).toContain("secret is wrong");

  await core.claim(miden, first.code, { accountId: carol, secret });
  await core.cancelClaim(miden, second.noteId);
  expect([await balance(miden), await balance(miden, carol)]).toEqual([90n, 10n]);
});

test("a claim whose transaction is lost is not listed, and one whose reply is lost keeps its code", async () => {
  const miden = await open();
  const submit = vi.spyOn(steps, "submit").mockRejectedValueOnce("js api error: down");
  expect(await failure(core.createClaim(miden, terms(1n)))).toMatchObject({ code: "TRANSACTION_DISCARDED" });
  expect(await core.getClaims(miden, { accountId: alice })).toEqual([]);
  submit.mockRestore();
  const deliver = steps.submit;
  vi.spyOn(steps, "submit").mockImplementationOnce(async function (...args) {
    await deliver.apply(this, args);
    throw "js api error: the reply was lost";
  });
  const { code } = await core.createClaim(miden, terms(2n));
  await closeAll();

  const reloaded = await open();
  expect(await core.getClaims(reloaded, { accountId: alice })).toMatchObject([{ code, status: "open" }]);
  await core.claim(reloaded, code, { accountId: carol });
  expect([await balance(reloaded), await balance(reloaded, carol)]).toEqual([98n, 2n]);
});

test("a code of format 1 names the same note for ever, however it is pasted, and a damaged one is refused", async () => {
  const miden = await open();
  for (const { code, noteId } of fixture) {
    expect((await claimNoteOf(await miden.ready(), decodeCode(code))).id).toBe(noteId);
    for (const pasted of [
      ` ${code}\n`,
      code.toUpperCase(),
      code.replace(/.{20}/g, "$&\r\n"),
      code.replace(/.{4}/g, "$& "),
      `Here: https://app.example/pay?x=1#claim=${code.slice(0, 30)}%0A${code.slice(30)} and thanks!`,
    ])
      expect(encodeCode(decodeCode(pasted))).toBe(code);
    const flipped = [...code].map(
      (letter, at) => code.slice(0, at) + (letter === "q" ? "p" : "q") + code.slice(at + 1),
    );
    for (const damaged of [...flipped, code.slice(0, -1), code.slice(1), "", 5]) {
      const error = await failure(core.getClaim(miden, damaged));
      expect(error).toMatchObject({ code: "INVALID_CLAIM", field: "code" });
      expect(error.message).not.toContain(code.slice(8, 16));
    }
    expect(await failure(core.getClaim(miden, code))).toMatchObject({
      code: "INVALID_CLAIM",
      message: expect.stringContaining("another chain"),
    });
  }
});
