import { deleteDB, openDB } from "idb";
import * as hooks from "miden-hooks";
import * as core from "miden-hooks/core";
import { snapshotSandbox } from "miden-hooks/testing";
import { expect, test, vi } from "vitest";
import { changeGenesis, DAMAGES, KEY_TABLE, sdkDumpOf, secretIn, VERSIONS, writtenBy } from "../drivers";
import {
  alice,
  balance,
  closeAll,
  editStore,
  emptyProfile,
  eventually,
  failure,
  gate,
  mount,
  open,
  pay,
  steps,
  STORE,
  useGold,
} from "./support/app";

const sdkDump = async (miden) => sdkDumpOf((await miden.ready()).client);

test.each([undefined, "correct horsé"])(
  "export, import into an empty profile, reload, spend (password: %s)",
  async (password) => {
    const dump = await (await mount(hooks.useExportStore)).exportStore({ password });
    const keys = (await snapshotSandbox())[KEY_TABLE].map(secretIn);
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
    changeGenesis(tables);
  };
  const before = await snapshotSandbox();
  const secret = secretIn(before[KEY_TABLE][0]);
  for (const [dump, code, cause] of [
    ['{"settings":[]}', "INVALID_BACKUP", /lacks the tables accountCode/],
    ["{}", "INVALID_BACKUP", /lacks the tables/],
    ["[]", "INVALID_BACKUP", /not a backup/],
    [ours.slice(0, ours.indexOf(secret) + 60), "INVALID_BACKUP", /cut short/],
    ...DAMAGES.map(([damage, cause]) => [edit(theirs, damage), "INVALID_BACKUP", cause]),
    [edit(ours, (tables) => tables[KEY_TABLE].pop()), "INVALID_BACKUP", /checksum/],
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
  const rewrite = (version) => editStore(() => ({ ...tables, ...writtenBy(tables, version) }));
  await rewrite(VERSIONS.older);
  const app = await mount(hooks.useExportStore);
  expect(app.miden.savedStore).toMatchObject({
    reason: "upgrade",
    sdkVersion: VERSIONS.older,
    storeName: STORE,
  });
  expect(await app.exportStore({ savedStoreId: app.miden.savedStore.id })).toContain(
    secretIn(tables[KEY_TABLE][0]),
  );

  await rewrite(VERSIONS.newer);
  expect(await failure(open())).toMatchObject({
    code: "VERSION_MISMATCH",
    message: expect.stringMatching(`${VERSIONS.newer}.*${VERSIONS.own}`),
  });
  expect({ ...(await snapshotSandbox()), settings: [] }).toEqual({ ...tables, settings: [] });
});

test("a store with a schema that the SDK does not know is refused by name, and left as it is", async () => {
  await closeAll();
  const before = await snapshotSandbox();
  (await openDB(STORE, 990)).close();
  expect(await failure(open())).toMatchObject({
    code: "VERSION_MISMATCH",
    message: expect.stringContaining("schema 99"),
  });
  await closeAll();
  const db = await openDB(STORE);
  const rows = await Promise.all(Object.keys(before).map(async (name) => [name, await db.getAll(name)]));
  db.close();
  expect([db.version, Object.fromEntries(rows)]).toEqual([990, before]);
  await deleteDB(STORE);
});
