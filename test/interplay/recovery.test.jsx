/** The phrase and the continuous backup on the sandbox. Two devices at once, and the phrase alone, need a node. */
import { readFileSync } from "node:fs";
import * as hooks from "miden-hooks";
import * as core from "miden-hooks/core";
import { clearSandbox, restoreSandbox } from "miden-hooks/testing";
import { expect, test, vi } from "vitest";
import { Shelf } from "../../src/core/recovery/shelf";
import { readLink } from "../../src/core/signers/phrase";
import { parseJson } from "../../src/values/json";
import { newPhrase, walletSeedsOf } from "../../src/values/phrase";
import { FIXTURES, LINE } from "../drivers";
import { clearKeys, placesWith } from "../key-scan";
import { formsOf, memoryStorage, storageFaults } from "../memory-storage";
import { backedUp, newDevice, reaches, recovered, saved } from "./recovery-support";
import {
  alice,
  balance,
  bob,
  carol,
  consumableIds,
  eventually,
  failure,
  gate,
  gold,
  mount,
  open,
  pay,
  reloadAt,
  SESSION,
  sessionOf,
  steps,
} from "./support";

const SECRET = { password: "correct horse battery" };
const ecdsa = { authScheme: "ecdsa" };
const idOf = (account) => account.id().toString();
const heldBy = async (miden) => [...(await (await miden.ready()).ledger.snapshot()).accounts.keys()].sort();
const hexOf = (text) => Buffer.from(text).toString("hex");
/** What is written from now on is taken, and then gone. */
function withhold({ objects }) {
  const before = new Map(objects);
  return () => (objects.clear(), before.forEach((object, name) => objects.set(name, object)));
}
/** Where proofs are real, a few cases have to do, unless `RUNS` asks for more. */
const onNewSdk = test.runIf(LINE === "0.17" || process.env.RUNS);

test("a new device gets accounts, waiting notes, claims, keys, secrets and history back, and pays no key twice", async () => {
  const device = await backedUp();
  const before = await heldBy(device.miden);
  const sent = await core.send(device.miden, pay(7n, { noteType: "private", idempotencyKey: "rent" }));
  const { code } = await core.createClaim(device.miden, { from: alice, assetId: gold, amount: 5n });
  await core.setSecret(device.miden, "seed", 42n);
  await core.setAccountLabel(device.miden, alice, "Everyday");
  await core.addNoteTag(device.miden, 77);
  await saved(device.miden);

  const [miden, result] = await recovered(device);
  expect(result).toEqual({ accountIds: before, lockedAccountIds: [], behindAccountIds: [] });
  expect(await balance(miden)).toBe(88n);
  expect(await core.getClaims(miden, { accountId: alice })).toMatchObject([{ code, status: "open" }]);
  expect(await core.getSecret(miden, "seed")).toBe(42n);
  expect((await core.getAccountLabels(miden)).get(alice)).toBe("Everyday");
  expect(await core.getNoteTags(miden)).toContain(77);
  expect((await core.getActivity(miden, { accountId: alice })).entries.map(({ status }) => status)).toEqual(
    Array(3).fill("committed"),
  );
  expect(await core.send(miden, pay(7n, { noteType: "private", idempotencyKey: "rent" }))).toMatchObject({
    transactionId: sent.transactionId,
  });
  await core.consume(miden, { accountId: carol, notes: await consumableIds(miden, carol) });
  expect([await balance(miden), await balance(miden, carol)]).toEqual([88n, 7n]);
  expect(await core.revealRecoveryPhrase(miden)).toBe(device.phrase);
});

onNewSdk.each([
  ["before it is saved", "apply", false],
  ["once it is saved, and before it is sent", "submit", false],
  ["when the chain has it, and nothing is delivered", "submit", true],
])("a device that is lost %s", async (_, step, isSent) => {
  const device = await backedUp();
  const send = (miden) =>
    core.send(miden, pay(7n, { noteType: "private", idempotencyKey: "rent", retryIfDiscarded: true }));
  const [{ submit }, cutOff] = [steps, async () => void (device.storage.fault = storageFaults.down)];
  if (isSent) {
    vi.spyOn(steps, "submit").mockImplementationOnce(function (...args) {
      return cutOff().then(() => submit.apply(this, args));
    });
    vi.spyOn((await device.miden.ready()).chain.transport, "send").mockRejectedValue(new Error("down"));
    await send(device.miden);
  } else await reloadAt(step, () => send(device.miden), { once: cutOff });
  const miden = await newDevice(device.config);
  device.storage.fault = null;
  expect(await core.recoverFromPhrase(miden, device.phrase)).toMatchObject({ behindAccountIds: [] });
  expect(await balance(miden)).toBe(isSent ? 93n : 100n);
  await send(miden);
  await eventually(async () => expect(await core.getOutbox(miden)).toEqual([]));
  await core.consume(miden, { accountId: carol, notes: await consumableIds(miden, carol) });
  expect([await balance(miden), await balance(miden, carol)]).toEqual([93n, 7n]);
});

onNewSdk.each(Object.keys(storageFaults))(
  "a transaction is not sent while the storage is %s, and its key stays free",
  async (fault) => {
    const device = await backedUp();
    const submit = vi.spyOn(steps, "submit");
    const send = (miden) => core.send(miden, pay(7n, { idempotencyKey: "rent" }));
    device.storage.fault = storageFaults[fault];
    expect(await failure(send(device.miden))).toMatchObject({ code: "RECOVERY_FAILED", outcome: "unpaid" });
    expect(submit).not.toHaveBeenCalled();
    expect(await balance(device.miden)).toBe(100n);
    device.storage.fault = null;
    await send(device.miden);
    await saved(device.miden);
    const [miden] = await recovered(device);
    await send(miden);
    expect(await balance(miden)).toBe(93n);
  },
);

onNewSdk(
  "with required: false it is sent, the status says what is at risk, and the backup catches up",
  async () => {
    const device = await backedUp({ required: false });
    device.storage.fault = storageFaults.down;
    const { outputNoteIds } = await core.send(
      device.miden,
      pay(7n, { noteType: "private", idempotencyKey: "rent" }),
    );
    await core.setSecret(device.miden, "seed", 1);
    await reaches(device.miden, {
      status: "behind",
      unsavedAccountIds: [alice],
      unsavedNoteIds: outputNoteIds,
      unsavedSecrets: ["seed"],
      error: { code: "RECOVERY_FAILED" },
    });
    device.storage.fault = null;
    await reaches(device.miden, { status: "saved", error: null });
    const [miden] = await recovered(device);
    await core.send(miden, pay(7n, { noteType: "private", idempotencyKey: "rent" }));
    expect(await balance(miden)).toBe(93n);
  },
);

onNewSdk(
  "a session plays on while the vault is locked, and neither the device nor the storage then opens a key",
  async () => {
    const device = await backedUp();
    const { miden, storage, phrase } = device;
    const keys = await clearKeys();
    await core.setSecret(miden, "seed", "the secret behind a commitment");
    await core.protectVault(miden, SECRET);
    await core.initializeSession(miden, sessionOf(miden, 20n));
    await saved(miden);
    await core.lockVault(miden);
    const { accountId: from } = (await core.getSession(miden, SESSION)).current;
    await core.send(miden, pay(3n, { from }));
    await saved(miden);
    expect(await failure(core.revealRecoveryPhrase(miden))).toMatchObject({ code: "VAULT_LOCKED" });
    expect(await placesWith([...keys, hexOf(phrase)])).toEqual([]);

    // Whoever has the disk can take the outer encryption off.
    const shelf = new Shelf(storage, await readLink(await miden.ready()));
    const { head } = await shelf.readHead();
    const opened = JSON.stringify([
      head,
      await Promise.all(head.segments.map((each) => shelf.readSegment(each))),
    ]);
    const raw = [...storage.objects]
      .map(([name, { data }]) => name + Buffer.from(data).toString("latin1"))
      .join();
    const secrets = [
      ...keys.map((key) => Buffer.from(key, "hex")),
      phrase,
      "the secret behind a commitment",
    ].flatMap(formsOf);
    expect(opened).toContain(alice);
    expect(secrets.filter((form) => opened.includes(form))).toEqual([]);
    expect([...secrets, alice.slice(2), gold.slice(2)].filter((form) => raw.includes(form))).toEqual([]);

    const next = await newDevice(device.config);
    await core.protectVault(next, SECRET);
    await core.recoverFromPhrase(next, phrase);
    expect(await placesWith([...keys, hexOf(phrase)])).toEqual([]);
    await core.lockVault(next);
    await core.sweepSession(next, SESSION, { collect: false });
    await core.unlockVault(next, SECRET);
    await core.consume(next, { accountId: alice, notes: await consumableIds(next, alice) });
    expect(await balance(next)).toBe(97n);
  },
);

onNewSdk(
  "a secret that the lock has kept out of the backup stops a transaction, until the vault is unlocked",
  async () => {
    const { miden, storage } = await backedUp();
    await core.protectVault(miden, SECRET);
    await core.initializeSession(miden, sessionOf(miden, 20n));
    storage.fault = storageFaults.down;
    await core.setSecret(miden, "seed", 1);
    await core.lockVault(miden);
    storage.fault = null;
    const stake = pay(3n, { from: (await core.getSession(miden, SESSION)).current.accountId });
    expect(await failure(core.send(miden, stake))).toMatchObject({ code: "VAULT_LOCKED", outcome: "unpaid" });
    await reaches(miden, { status: "behind", unsavedSecrets: ["seed"] });
    await core.unlockVault(miden, SECRET);
    await core.send(miden, stake);
  },
);

onNewSdk("an account that pays while the recovery is still running is not said to be behind", async () => {
  const { config, phrase } = await backedUp();
  const miden = await newDevice(config);
  vi.spyOn(miden, "sync").mockImplementationOnce(() => core.send(miden, pay(1n)));
  expect(await core.recoverFromPhrase(miden, phrase)).toMatchObject({ behindAccountIds: [] });
  expect(await balance(miden)).toBe(99n);
});

test("fund is not called before the session's key is saved", async () => {
  const { miden, storage } = await backedUp();
  const session = sessionOf(miden, 20n);
  storage.fault = storageFaults.readOnly;
  expect(await failure(core.initializeSession(miden, session))).toMatchObject({
    code: "RECOVERY_FAILED",
    outcome: "unpaid",
  });
  expect(session.fund).not.toHaveBeenCalled();
});

test("new wallets follow from the phrase, one after the other, also on a new device", async () => {
  const device = await backedUp();
  const seedAt = await walletSeedsOf(device.phrase);
  const expected = async (miden, storageMode, index) =>
    (
      await (
        await miden.ready()
      ).ledger.deriveAccount({
        kind: "wallet",
        storageMode,
        seed: seedAt(storageMode, index),
        authScheme: 1,
        mutable: true,
      })
    ).id;
  for (const [storageMode, index] of [
    ["private", 0],
    ["public", 0],
    ["private", 1],
  ])
    expect(idOf(await core.createWallet(device.miden, { ...ecdsa, storageMode }))).toBe(
      await expected(device.miden, storageMode, index),
    );
  await saved(device.miden);
  const [miden] = await recovered(device);
  expect(idOf(await core.createWallet(miden, ecdsa))).toBe(await expected(miden, "private", 2));
});

test("a wrong phrase, a storage that is down and a second phrase change nothing", async () => {
  const device = await backedUp();
  expect(await core.createRecoveryPhrase(device.miden)).toBe(device.phrase);
  expect(await failure(core.recoverFromPhrase(device.miden, newPhrase()))).toMatchObject({
    code: "ACCOUNT_EXISTS",
    field: "phrase",
  });
  const miden = await newDevice(device.config);
  const objects = new Map(device.storage.objects);
  expect(await failure(core.recoverFromPhrase(miden, newPhrase()))).toMatchObject({
    code: "ACCOUNT_NOT_FOUND",
    field: "phrase",
  });
  expect(await failure(core.recoverFromPhrase(miden, `${device.phrase}z`))).toMatchObject({
    code: "INVALID_PHRASE",
  });
  device.storage.fault = storageFaults.down;
  for (const call of [core.recoverFromPhrase(miden, device.phrase), core.createRecoveryPhrase(miden)].map(
    failure,
  ))
    expect(await call).toMatchObject({ code: "RECOVERY_FAILED" });
  device.storage.fault = ({ method, pass }) => method === "write" || pass();
  expect((await failure(core.createRecoveryPhrase(miden))).message).toMatch(/must honour If-Match/);
  expect(await core.getRecovery(miden)).toMatchObject({ status: "none" });
  expect([await heldBy(miden), device.storage.objects]).toEqual([[], objects]);
});

onNewSdk(
  "a storage that has gone back, is empty or is damaged is filled again by a device that is still there",
  async () => {
    const device = await backedUp();
    const { storage } = device;
    const flip = (isWanted) => () =>
      storage.objects.forEach(
        ({ data }, name) =>
          isWanted(name) && storage.objects.set(name, { data: data.with(40, ~data[40]), version: "flipped" }),
      );
    const mishaps = [
      withhold(storage),
      () => storage.objects.clear(),
      flip(() => true),
      flip((name) => !name.endsWith("head")),
    ];
    let { miden } = device;
    for (const [at, mishap] of mishaps.entries()) {
      await core.send(miden, pay(1n));
      await saved(miden);
      mishap();
      const before = new Map(storage.objects);
      // Segments are looked at once a day.
      vi.setSystemTime(Date.now() + 2 * 86_400_000);
      await eventually(async () => {
        await miden.sync();
        expect([...storage.objects.keys()].some((name) => !before.has(name) && !name.endsWith("head"))).toBe(
          true,
        );
      });
      await saved(miden);
      [miden] = await recovered(device);
      expect(await balance(miden)).toBe(99n - BigInt(at));
      await reaches(miden, { status: "saved", error: null });
    }
  },
);

onNewSdk("a storage that withholds is found out, and what it gives later counts", async () => {
  const device = await backedUp();
  const { storage } = device;
  await core.setSecret(device.miden, "seed", 1);
  await saved(device.miden);
  const miden = await newDevice(device.config);
  storage.fault = ({ method, name, pass }) => (method === "read" && !name.endsWith("head") ? null : pass());
  expect(await core.recoverFromPhrase(miden, device.phrase)).toMatchObject({ accountIds: [] });
  await reaches(miden, {
    error: { code: "RECOVERY_FAILED", message: expect.stringMatching(/lacks a part/) },
  });
  storage.fault = null;
  await core.recoverFromPhrase(miden, device.phrase);
  expect([await balance(miden), await core.getSecret(miden, "seed")]).toEqual([100n, 1]);
  await reaches(miden, { status: "saved", error: null });
});

onNewSdk("segments are merged and their objects removed, and a transaction uploads one object", async () => {
  const device = await backedUp();
  const { storage } = device;
  const written = new Set();
  storage.fault = ({ method, name, pass }) => (method === "write" && written.add(name), pass());
  for (let count = 0; count < 40; count++) {
    await core.setSecret(device.miden, `secret ${count % 30}`, String(count).repeat(2000));
    if (count % 3 === 0) await saved(device.miden);
  }
  await eventually(() =>
    expect([...written].filter((name) => !storage.objects.has(name)).length).toBeGreaterThan(5),
  );
  const proving = gate("prove");
  const sending = core.send(device.miden, pay(1n));
  await proving.reached();
  await saved(device.miden);
  const submitting = gate("submit");
  written.clear();
  proving.release();
  await submitting.reached();
  expect([...written]).toEqual([expect.stringMatching(/-head$/)]);
  submitting.release();
  await sending;
  const [miden] = await recovered(device);
  for (const count of [10, 29, 30, 39])
    expect(await core.getSecret(miden, `secret ${count % 30}`)).toBe(String(count).repeat(2000));
});

test("the hook follows the backup, and without a storage it says what the phrase does not cover", async () => {
  const app = await mount(() => ({ recovery: hooks.useRecovery() }));
  const phrase = await app.recovery.create();
  await eventually(() =>
    expect(app.recovery).toMatchObject({
      status: "behind",
      unsavedAccountIds: expect.arrayContaining([alice, bob]),
    }),
  );
  const other = await mount(() => ({ recovery: hooks.useRecovery() }), {
    config: { recovery: { storage: memoryStorage() } },
  });
  await eventually(() => expect(other.recovery).toMatchObject({ status: "saved", unsavedAccountIds: [] }));
  expect(await other.recovery.reveal()).toBe(phrase);
  expect((await core.getBackupStatus(await open())).unsavedSecrets).toEqual([]);
  for (const [recovery, field] of [
    [{}, "recovery.storage"],
    [{ storage: memoryStorage(), required: "no" }, "recovery.required"],
  ])
    expect(await failure(open({ recovery }))).toMatchObject({ field });
});

test("version 1 of a continuous backup opens whole, with a payment that was sent and not delivered", async () => {
  const { phrase, objects, tables, ids, code, rent } = parseJson(
    readFileSync(`test/fixtures/${FIXTURES[LINE].recovery}`, "utf8"),
  );
  await clearSandbox();
  await restoreSandbox(tables);
  const miden = await open({ recovery: { storage: memoryStorage(new Map(objects)) } });
  expect(await core.recoverFromPhrase(miden, phrase)).toEqual({
    accountIds: Object.values(ids).sort(),
    lockedAccountIds: [],
    behindAccountIds: [],
  });
  const [from, assetId] = [ids.payer, ids.gold];
  expect(await core.getSession(miden, { owner: from, assetId })).toMatchObject({
    current: { accountId: ids.session },
  });
  expect(await core.getClaims(miden, { accountId: from })).toMatchObject([{ code, status: "open" }]);
  expect(await core.getSecret(miden, "seed")).toBe(42n);
  expect(await core.getNoteTags(miden)).toContain(77);
  const payment = { from, to: ids.payee, assetId, amount: 7n, noteType: "private", idempotencyKey: "rent" };
  expect(await core.send(miden, payment)).toMatchObject({ txId: rent });
  await eventually(async () => expect(await core.getOutbox(miden)).toEqual([]));
  await core.consume(miden, { accountId: ids.payee, notes: await consumableIds(miden, ids.payee) });
  expect(await Promise.all([from, ids.payee, ids.session].map((id) => balance(miden, id, assetId)))).toEqual([
    68n,
    7n,
    20n,
  ]);
});
