/** What earlier releases stored, which is all of this protocol. */
import * as core from "miden-hooks/core";
import { restoreSandbox } from "miden-hooks/testing";
import { readFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { parseJson, stringifyJson } from "../../../src/values/json";
import {
  balance,
  closeAll,
  editStore,
  emptyProfile,
  sdk,
  STORE,
  failure,
  gate,
  open,
} from "../../unit/support/app";

test.each([
  ["backup-v1.json", undefined],
  ["backup-v1-encrypted.json", "fixture"],
])("format 1 opens whole: %s", async (name, password) => {
  const miden = await emptyProfile();
  await core.importStore(miden, readFileSync(`test/fixtures/${name}`), STORE, { password, skipSync: true });
  expect(await core.getOutbox(miden)).toMatchObject([
    { kind: "transaction", status: "unconfirmed" },
    { kind: "note", status: "pending" },
  ]);
  expect(await core.getSession(miden)).toMatchObject({ step: "ready", balance: 40n });
  await core.retryOutbox(miden);
  expect(await core.getOutbox(miden)).toEqual([]);
  const [note] = await core.getConsumableNotes(miden);
  const noteId = note.inputNoteRecord().id();
  expect(await core.importNote(miden, readFileSync("test/fixtures/note-v1.txt"))).toBe(noteId.toString());
  await core.consume(miden, { accountId: note.noteConsumability()[0].accountId(), notes: [note] });
  expect(await core.getConsumableNotes(miden)).toEqual([]);
});

test("the store that the first release left on disk opens whole, and goes on", async () => {
  const { ids, tables } = parseJson(readFileSync("test/fixtures/store-v1.json", "utf8"));
  await closeAll();
  await restoreSandbox(tables);
  const held = gate("sync");
  const miden = core.createMiden({ rpcUrl: "sandbox", autoSyncInterval: 0 });
  onTestFinished(() => miden.stop());
  const session = { owner: ids.alice, assetId: ids.gold };
  expect(await core.getOutbox(miden)).toMatchObject([
    { kind: "transaction", status: "unconfirmed" },
    { kind: "note", status: "pending", recipient: ids.carol },
  ]);
  expect(await core.getSession(miden, session)).toMatchObject({ step: "ready", balance: 40n });
  expect(await core.getTransactions(miden)).toHaveLength(tables.transactions.length);
  expect(await core.getNotes(miden)).toHaveLength(tables.inputNotes.length);

  // The open transaction never reached the chain, so it is rolled back from its stored images.
  expect(await balance(miden, ids.alice, ids.gold)).toBe(30n);
  held.release();
  await miden.sync();
  expect([await balance(miden, ids.alice, ids.gold), await core.getOutbox(miden)]).toEqual([60n, []]);
  await core.sweepSession(miden, session);
  expect(await balance(miden, ids.alice, ids.gold)).toBe(100n);
});

test("an account file with a state that never reached the chain gives the one before it", async () => {
  const { ids, tables } = parseJson(readFileSync("test/fixtures/store-v1.json", "utf8"));
  let miden = await open();
  await core.importStore(miden, stringifyJson(tables), STORE, { skipSync: true });
  const fresh = await core.exportAccount(miden, ids.alice);

  const stored = Buffer.from(readFileSync("test/fixtures/account-v1.txt", "utf8"), "base64");
  await miden.sync();

  for (const file of [fresh, stored]) {
    await editStore(({ accounts, settings }) => ({
      accounts: accounts.filter(({ id }) => id !== ids.alice),
      settings: settings.filter(({ key }) => !key.includes("spare-state")),
    }));
    miden = await open();
    await core.importAccount(miden, { type: "file", file });
    expect(await balance(miden, ids.alice, ids.gold)).toBe(60n);
  }

  const later = Buffer.from(stored);
  later[sdk.AccountFile.deserialize(stored).serialize().length + 3] = 2;
  for (const [file, code] of [
    [later, "VERSION_MISMATCH"],
    [stored.subarray(0, -9), "INVALID_ARGUMENT"],
  ])
    expect(await failure(core.importAccount(miden, { type: "file", file }))).toMatchObject({
      code,
      field: "file",
    });
});
