import * as hooks from "miden-hooks";
import * as core from "miden-hooks/core";
import { expect, test, vi } from "vitest";
import { placesWith } from "../key-scan";
import { emptyProfile, eventually, failure, mount, open, STORE } from "./support/app";

const PASSWORD = { password: "correct horse battery" };
const WORD = [1n, 2n, 3n, 2n ** 63n];

test("a secret comes back as it was set, in every tab, and tabs that race agree on one", async () => {
  const app = await mount(() => ({
    ...hooks.useSecret("seed"),
    idle: hooks.useSecret(null),
    backup: hooks.useBackupStatus(),
  }));
  const other = await open();
  await eventually(() => expect(app.isLoading).toBe(false));
  expect([app.value, app.idle.isLoading, app.idle.error]).toEqual([null, false, null]);
  for (const value of ["", "ünï", 0, false, WORD, { cards: [1, null], key: new Uint8Array([7]) }]) {
    await core.setSecret(other, "seed", value);
    await eventually(() => expect(app.value).toEqual(value));
  }
  await eventually(() => expect(app.backup.unsavedSecrets).toEqual(["seed"]));
  await core.exportStore(other);
  await eventually(() => expect(app.backup.unsavedSecrets).toEqual([]));
  await app.remove();
  await eventually(() => expect(app.value).toBe(null));
  const [first, second] = await Promise.all([app.ensure("mine"), core.ensureSecret(other, "seed", "theirs")]);
  expect([second, await core.getSecret(other, "seed")]).toEqual([first, first]);
  await app.set("new");
  await eventually(() => expect(app.backup.unsavedSecrets).toEqual(["seed"]));
});

test("a value that would not come back is refused, and no error shows it", async () => {
  const miden = await open();
  await core.setSecret(miden, "seed", "kept");
  const loop = { hush: "hush" };
  loop.loop = loop;
  for (const value of [
    undefined,
    null,
    NaN,
    () => "hush",
    new Date(),
    new Map(),
    [undefined],
    new BigUint64Array(4),
    { $bytes: "hush" },
    loop,
    "hush".repeat(1025),
  ]) {
    const error = await failure(core.setSecret(miden, "seed", value));
    expect(error).toMatchObject({ code: "INVALID_ARGUMENT", field: "value" });
    expect(error.message).not.toContain("hush");
  }
  for (const name of ["", null, "x".repeat(256), "\uffff"])
    expect(await failure(core.setSecret(miden, name, 1))).toMatchObject({ field: "name" });
  expect(await core.getSecret(miden, "seed")).toBe("kept");
});

test("the vault locks secrets, in saved copies too, and a backup brings them to a new profile", async () => {
  const bytes = crypto.getRandomValues(new Uint8Array(32));
  const hex = Buffer.from(bytes).toString("hex");
  // A record holds the value's JSON as base64.
  const places = () => placesWith([Buffer.from(`"${hex}"`).subarray(0, 32).toString("hex")]);
  const app = await mount(() => hooks.useSecret("seed"));
  let miden = await open();
  await app.set(hex);
  const { savedStoreId } = await core.importStore(miden, await core.exportStore(miden), STORE);
  expect(await places()).toEqual(["miden-hooks:saved/tables", `${STORE}/settings`]);

  await core.protectVault(miden, PASSWORD);
  await core.setSecret(miden, "later", hex);
  expect(await places()).toEqual([]);
  await eventually(() => expect([app.value, app.isLocked, app.error]).toEqual([null, true, null]));
  for (const attempt of [() => app.set("other"), () => app.ensure("other"), app.remove])
    expect(await failure(attempt())).toMatchObject({ code: "VAULT_LOCKED" });

  const backups = [
    await core.exportStore(miden, PASSWORD),
    await core.exportStore(miden, { ...PASSWORD, savedStoreId }),
  ];
  await core.lockVault(miden);
  expect(await failure(core.getSecret(miden, "seed"))).toMatchObject({ code: "VAULT_LOCKED" });
  for (const backup of backups) {
    miden = await emptyProfile();
    // A tab that closes in the middle must leave none behind either.
    const writes = vi.spyOn(IDBObjectStore.prototype, "put");
    await core.importStore(miden, backup, STORE, PASSWORD);
    expect(await core.getSecret(miden, "seed")).toBe(hex);
    const written = writes.mock.calls.filter(([row]) => row.key === "miden-hooks/secret/seed");
    expect(written.map(([{ value }]) => Object.keys(JSON.parse(Buffer.from(value)).data))).toEqual([
      ["locked", "setAt"],
    ]);
    expect(await places()).toEqual([]);
    writes.mockRestore();
  }
});
