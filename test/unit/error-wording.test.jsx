import * as core from "miden-hooks/core";
import { readFileSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { noteScriptOf } from "../drivers";
import { alice, bob, failure, gold, keySigner, offer, open, pay, steps } from "./support/app";

/** A field's name, a function's, a constant or an id. */
const JARGON = /^\w+[.:[]\S|^\w+: |[a-z][A-Z]|\(\)|[A-Z]_[A-Z]|0x|base units/;
const thrown = (work) => failure((async () => work())());

describe("shortMessage", () => {
  test("every code has one, in plain words", () => {
    const codes = readFileSync("src/values/errors.ts", "utf8").match(/(?<=\| ")[A-Z_]+/g);
    for (const code of codes) {
      const { shortMessage } = new core.MidenError(`to: ${alice} broke sendMany()`, { code });
      expect(shortMessage, code).toMatch(/^[A-Z].*\.$/);
      expect(shortMessage, code).not.toMatch(JARGON);
    }
  });

  test("each way to overspend gives both amounts in the token's units", async () => {
    const miden = await open();
    const token = { tokenSymbol: "CENT", decimals: 2, maxSupply: 2000n, authScheme: "ecdsa" };
    const assetId = (await core.createFaucet(miden, token)).id().toString();
    const { outputNoteIds: notes } = await core.mint(miden, {
      faucetId: assetId,
      targetAccountId: alice,
      amount: 1336n,
    });
    await core.consume(miden, { accountId: alice, notes });
    const [from, to, amount] = [alice, bob, 5000n];
    const type = core.defineNote({ code: noteScriptOf("dropw") });
    for (const call of [
      () => core.send(miden, { from, to, assetId, amount }),
      () => core.sendMany(miden, { from, assetId, recipients: Array(2).fill({ to, amount: 2500n }) }),
      () => core.batch(miden, { accountId: from, send: [{ to, assetId, amount }] }),
      () => core.swap(miden, offer(amount, 1n, { offeredFaucetId: assetId })),
      () => core.createClaim(miden, { from, assetId, amount }),
      () => core.sendNote(miden, type, { from, to, assets: [{ assetId, amount }] }),
      () => core.internalTransfer(miden, { from, to, assetId, amount }),
      () => core.initializeSession(miden, { fund: (to) => core.send(miden, { from, to, assetId, amount }) }),
    ])
      expect((await failure(call())).shortMessage).toBe("50 CENT is more than the balance of 13.36 CENT.");
    const tooMany = await failure(
      core.mint(miden, { faucetId: assetId, targetAccountId: alice, amount: 700n }),
    );
    expect(tooMany.shortMessage).toBe("Only 6.64 CENT can still be minted.");
  });

  test("a user's mistakes are named without the code's words", async () => {
    const miden = await open();
    const encrypted = await core.exportStore(miden, { password: "right" });
    for (const [call, words] of [
      [() => core.importStore(miden, '{"a":[]}'), /not a backup/],
      [() => core.importStore(miden, encrypted), /needs its password/],
      [() => core.importStore(miden, encrypted, undefined, { password: "no" }), /password is wrong/],
      [() => core.importAccount(miden, { type: "file", file: "abc" }), /not an account file/],
      [() => core.importNote(miden, "abc"), /damaged/],
      [() => core.getClaim(miden, "mclaim1qq"), /cut short/],
      [() => core.send(miden, pay(1n, { to: "0x12" })), /not a valid address/],
      [() => core.send(miden, pay(1n, { to: gold })), /address of a token/],
      [() => core.send(miden, pay(0n)), /more than zero/],
      [() => core.parseAssetAmount("1.234", 2), /smallest step is 0.01/],
      [() => core.parseAssetAmount("1,5", 2), /comma/],
      [() => core.protectVault(miden, { password: "" }), /password/],
    ]) {
      const { shortMessage } = await thrown(call);
      expect(shortMessage).toMatch(words);
      expect(shortMessage).not.toMatch(JARGON);
    }
  });

  test("a decline does not repeat the wallet's code", async () => {
    const miden = await open({}, keySigner({ signCb: () => Promise.reject(new Error("NOT_GRANTED")) }));
    const accountId = miden.signerAccountId;
    const { outputNoteIds: notes } = await core.send(miden, pay(1n, { to: accountId }));
    expect(await failure(core.consume(miden, { accountId, notes }))).toMatchObject({
      message: expect.stringContaining("NOT_GRANTED"),
      shortMessage: "The request was declined in your wallet.",
    });
  });

  test("it warns when something was paid or may be, and does so once", async () => {
    const miden = await open();
    const { execute } = steps;
    vi.spyOn(steps, "execute")
      .mockImplementationOnce(execute)
      .mockRejectedValue(new Error("QuotaExceededError"));
    const partial = await failure(core.internalTransfer(miden, pay(5n, { to: bob })));
    expect(partial.shortMessage).toMatch(/^The browser's storage.*\. A part of it has gone through\.$/);
    const unknown = new core.MidenError("", { ...partial, outcome: "unknown" });
    expect(unknown.shortMessage).toMatch(/cleared\. It may go through, so do not send it again\.$/);
  });
});
