import * as hooks from "miden-hooks";
import * as core from "miden-hooks/core";
import { restoreSandbox, snapshotSandbox } from "miden-hooks/testing";
import { readFileSync } from "node:fs";
import { expect, onTestFinished, test, vi } from "vitest";
import { parseJson, stringifyJson } from "../../src/values/json";
import {
  alice,
  balance,
  closeAll,
  editStore,
  emptyProfile,
  sdk,
  STORE,
  eventually,
  failure,
  gate,
  mount,
  open,
  pay,
  steps,
  useGold,
} from "./support/app";

const sdkDump = async (miden) => (await miden.ready()).client.exportStore();

test.each([undefined, "correct horsé"])(
  "export, import into an empty profile, reload, spend (password: %s)",
  async (password) => {
    const dump = await (await mount(hooks.useExportStore)).exportStore({ password });
    const keys = (await snapshotSandbox()).accountAuth.map(({ secretKeyHex }) => secretKeyHex);
    expect(keys.map((key) => dump.includes(key))).toEqual(keys.map(() => !password));
    await emptyProfile();
    const app = await mount(() => ({ ...hooks.useImportStore(), left: useGold(alice) }));
    if (password) {
      const { data, iterations } = JSON.parse(dump).encrypted;
      const sealed = Buffer.from(data.$bytes, "base64");
      expect(keys.filter((key) => sealed.includes(key) || sealed.includes(Buffer.from(key, "hex")))).toEqual(
        [],
      );
      expect(iterations).toBe(600_000);
      const before = await snapshotSandbox();
      for (const wrong of [undefined, "wrong"]) {
        expect(await failure(app.importStore(dump, STORE, { password: wrong }))).toMatchObject({
          code: "WRONG_PASSWORD",
          field: "password",
        });
      }
      expect(await snapshotSandbox()).toEqual(before);
    }
    await app.importStore(dump, STORE, { password: password?.normalize("NFD") });
    await eventually(() => expect(app.left).toMatchObject({ amount: 100n, symbol: "GOLD" }));
    await closeAll();
    const miden = await open();
    await core.send(miden, pay(1n));
    expect(await balance(miden)).toBe(99n);
  },
);

test("the SDK's own dump restores, and opens again", async () => {
  const dump = await sdkDump(await open());
  await core.importStore(await emptyProfile(), dump, STORE);
  await closeAll();
  const miden = await open();
  await core.send(miden, pay(1n));
  expect(await balance(miden)).toBe(99n);
});

test("a backup that an editor saved again restores the same", async () => {
  const miden = await open();
  const dump = await core.exportStore(miden);
  const reverse = (_, value) =>
    value?.constructor === Object ? Object.fromEntries(Object.entries(value).reverse()) : value;
  const pretty = `${JSON.stringify(JSON.parse(dump, reverse), null, "\t")}\n`.replaceAll("\n", "\r\n");
  const utf16 = (text) => Buffer.from(text, "utf16le");
  const variants = [
    pretty,
    `\uFEFF${dump}`,
    Buffer.from(`\uFEFF${pretty}`),
    utf16(`\uFEFF${pretty}`),
    utf16(`\uFEFF${dump}`).swap16(),
    utf16(dump),
    JSON.stringify(dump),
  ];
  for (const variant of variants) {
    await core.resetSandbox(miden);
    await core.importStore(miden, variant, STORE, { skipSync: true });
    expect(await core.exportStore(miden)).toBe(dump);
  }
});

test("a bad dump is refused with its cause, and the store is unchanged", async () => {
  const miden = await open();
  await miden.sync();
  const [ours, theirs] = [await core.exportStore(miden), await sdkDump(miden)];
  const edit = (text, change) => {
    const data = JSON.parse(text);
    change(data.tables ?? data, data);
    return JSON.stringify(data);
  };
  const otherChain = (tables) => {
    tables.settings = tables.settings.filter(({ key }) => !key.includes("sandbox"));
    tables.blockHeaders[0].header[80] ^= 1;
  };
  const before = await snapshotSandbox();
  const secret = before.accountAuth[0].secretKeyHex;
  for (const [dump, code, cause] of [
    ['{"settings":[]}', "INVALID_BACKUP", /lacks the tables accountCode/],
    ["{}", "INVALID_BACKUP", /lacks the tables/],
    ["[]", "INVALID_BACKUP", /not a backup/],
    [ours.slice(0, ours.indexOf(secret) + 60), "INVALID_BACKUP", /cut short/],
    [
      edit(theirs, (tables) => tables.accounts.push({ junk: 1 })),
      "INVALID_BACKUP",
      /accounts\[\d+\]\.id is damaged/,
    ],
    [edit(theirs, (tables) => (tables.accountCode[0].code = [1, 2, 3])), "INVALID_BACKUP", /does not open/],
    [edit(theirs, (tables) => (tables.inputNotes[0].state = [99])), "INVALID_BACKUP", /does not open/],
    [
      edit(theirs, (tables) => (tables.accountAssets = [])),
      "INVALID_BACKUP",
      /does not match its commitment/,
    ],
    [
      edit(theirs, (tables) => (tables.accountAuth[0].secretKeyHex = tables.accountAuth[1].secretKeyHex)),
      "INVALID_BACKUP",
      /key is damaged/,
    ],
    [edit(ours, (tables) => tables.accountAuth.pop()), "INVALID_BACKUP", /checksum/],
    [edit(theirs, otherChain), "CHAIN_MISMATCH", /another chain/],
    [edit(ours, (_, file) => (file.version = 2)), "VERSION_MISMATCH", /format 2/],
    [edit(ours, (_, file) => (file.version = "1")), "INVALID_BACKUP", /version is damaged/],
    [{ size: 2 ** 30, arrayBuffer: expect.unreachable }, "INVALID_BACKUP", /256 MiB/],
  ]) {
    const error = await failure(core.importStore(miden, dump, STORE));
    expect([error.code, error.field, error.message]).toEqual([
      code,
      "storeDump",
      expect.stringMatching(cause),
    ]);
    expect(`${error.message}${error.cause}`).not.toContain(secret.slice(2, 12));
  }
  expect(await failure(core.importStore(miden, ours, "another"))).toMatchObject({ field: "storeName" });
  expect(await snapshotSandbox()).toEqual(before);
  expect((await indexedDB.databases()).map(({ name }) => name)).toEqual([STORE]);
});

test("an import waits for a running transaction, and keeps the store that it replaces", async () => {
  const miden = await open();
  const dump = await core.exportStore(miden);
  const held = gate("prove");
  const sending = core.send(miden, pay(30n));
  await held.reached();
  const checks = vi.spyOn(steps, "check");
  const importing = core.importStore(miden, dump, STORE);
  await eventually(() => expect(checks).toHaveBeenCalled());
  held.release();
  await Promise.all([sending, importing]);
  expect(await balance(miden)).toBe(100n);

  const [saved] = await hooks.listSavedStores();
  await core.importStore(miden, await core.exportStore(miden, { savedStoreId: saved.id }), STORE);
  expect(await balance(miden)).toBe(70n);
  await hooks.deleteSavedStore(saved.id);
  expect(await hooks.listSavedStores()).toMatchObject([
    { reason: "import", id: expect.not.stringContaining(saved.id) },
  ]);
});

test("a store that the SDK would wipe is saved first, and a newer one is left alone", async () => {
  const tables = await snapshotSandbox();
  const writtenBy = async (version) => {
    await closeAll();
    const settings = tables.settings.map((row) =>
      row.key === "clientVersion" ? { ...row, value: new TextEncoder().encode(version) } : row,
    );
    await restoreSandbox({ ...tables, settings });
  };
  await writtenBy("0.12.5");
  const app = await mount(hooks.useExportStore);
  expect(app.miden.savedStore).toMatchObject({ reason: "upgrade", sdkVersion: "0.12.5", storeName: STORE });
  expect(await app.exportStore({ savedStoreId: app.miden.savedStore.id })).toContain(
    tables.accountAuth[0].secretKeyHex,
  );

  await writtenBy("0.14.0");
  expect(await failure(open())).toMatchObject({
    code: "VERSION_MISMATCH",
    message: expect.stringMatching(/0\.14\.0.*0\.13\.3/),
  });
  expect((await snapshotSandbox()).accounts).toEqual(tables.accounts);
});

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
