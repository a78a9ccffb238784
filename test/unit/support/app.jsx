import { cleanup, renderHook } from "@testing-library/react";
import * as hooks from "miden-hooks";
import { createMiden, getBalance, getConsumableNotes } from "miden-hooks/core";
import { clearSandbox, restoreSandbox, SandboxProvider, snapshotSandbox } from "miden-hooks/testing";
import { Fragment, StrictMode } from "react";
import { afterEach, beforeEach, expect, inject, vi } from "vitest";
import { lockName } from "../../../src/core/runtime/locks";
import { withLock } from "../../../src/platform/locks";
import { abortable } from "../../../src/values/async";
import { parseJson } from "../../../src/values/json";
import { noteOf, sending, withoutNotes } from "../../drivers";
import { alice, carol, gem, gold, steps, sdk } from "./sdk";

export * from "./sdk";
export const STORE = "mock_client_db";
export const funded = () => parseJson(inject("funded"));

const runtimes = [];
/** Lets what is under way end, by queueing behind it at the store again and again. No clock is involved. */
export async function settle() {
  for (let round = 0; round < 10; round++) await withLock(lockName(STORE, "store"), snapshotSandbox);
}
export const eventually = (check) => vi.waitFor(check, { timeout: 120_000, interval: 10 });
export const failure = (promise) =>
  promise.then(
    () => expect.unreachable("it should have failed"),
    (error) => error,
  );

/** Unmounts and stops everything, as closing the page does. */
export async function closeAll() {
  cleanup();
  await Promise.all(runtimes.splice(0).map((miden) => miden.stop()));
  await withLock(lockName(STORE, "open"), () => withLock(lockName(STORE, "store"), async () => {}));
}

afterEach(async () => {
  vi.useRealTimers();
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
  await closeAll();
});

// Every test that imports this file starts from the funded chain.
beforeEach(async () => {
  await clearSandbox();
  await restoreSandbox(funded());
});

/** Closes the page, and changes the store's tables. */
export async function editStore(edit) {
  await closeAll();
  const tables = await snapshotSandbox();
  await restoreSandbox({ ...tables, ...edit(tables) });
}

/** Reopens the store as a payee's would be: without these notes, and with an empty transport. */
export async function forget(noteIds, { keepSent = false } = {}) {
  await editStore((tables) => ({
    settings: tables.settings.filter(({ key }) => !/sandbox-mail|transport-cursors/.test(key)),
    ...withoutNotes(tables, noteIds, keepSent),
  }));
  return open();
}

export async function emptyProfile() {
  await closeAll();
  await clearSandbox();
  return open();
}

/** A runtime outside React. Two of them behave like two tabs. */
export async function open(config, signer) {
  const miden = createMiden({ rpcUrl: "sandbox", autoSyncInterval: 0, ...config }, signer);
  runtimes.push(miden);
  await miden.sync();
  return miden;
}

/** Mounts a hook and waits for the first sync. The result always reads through to the latest render. */
export async function mount(useHook, { config, strict, Above = Fragment } = {}) {
  const Mode = strict ? StrictMode : Fragment;
  const wrapper = ({ children }) => (
    <Mode>
      <Above>
        <SandboxProvider config={{ ...config }}>{children}</SandboxProvider>
      </Above>
    </Mode>
  );
  const { result, rerender } = renderHook(() => ({ miden: hooks.useMiden(), ...useHook() }), { wrapper });
  await result.current.miden.sync();
  await eventually(() => expect(result.current.miden.isReady).toBe(true));
  return new Proxy({}, { get: (_, key) => (key === "rerender" ? rerender : result.current[key]) });
}

export const balance = (miden, accountId = alice, assetId = gold) =>
  getBalance(miden, { accountId, assetId });
export const consumableIds = async (miden, accountId, filter) =>
  (await getConsumableNotes(miden, { accountId, ...filter })).map((note) =>
    note.inputNoteRecord().id().toString(),
  );
export const useGold = (accountId) => hooks.useBalance({ accountId, assetId: gold });
export const pay = (amount, options) => ({ from: alice, to: carol, assetId: gold, amount, ...options });

export const offer = (offeredAmount, requestedAmount, options) => ({
  accountId: alice,
  offeredFaucetId: gold,
  offeredAmount,
  requestedFaucetId: gem,
  requestedAmount,
  ...options,
});

/** Holds calls to a method of the real driver until `release()`. */
export function gate(method) {
  const original = steps[method];
  let release;
  const opened = new Promise((resolve) => (release = resolve));
  const spy = vi.spyOn(steps, method).mockImplementation(async function (...args) {
    // A proof can be stopped.
    await abortable(
      opened,
      args.find((each) => each instanceof AbortSignal),
    );
    return original.apply(this, args);
  });
  return { release, spy, reached: () => eventually(() => expect(spy).toHaveBeenCalled()) };
}

/** A request that sends a note with a custom script from Alice. */
export function customNoteRequest(script, { amount = 5n, to = carol, isPrivate } = {}) {
  const note = noteOf(sdk, { from: alice, to, isPrivate, script, assets: [{ assetId: gold, amount }] });
  return sending(sdk, [note]).build();
}

/** An external signer that holds a real key. */
export function keySigner(overrides) {
  const key = sdk.AuthSecretKey.ecdsaWithRNG();
  return {
    name: "Test signer",
    storeName: "test",
    isConnected: true,
    connect: async () => {},
    disconnect: async () => {},
    accountConfig: {
      publicKeyCommitment: key.publicKey().toCommitment().serialize(),
      accountType: "RegularAccountUpdatableCode",
      storageMode: sdk.AccountStorageMode.public(),
    },
    signCb: vi.fn(async (_key, inputs) => key.signData(sdk.SigningInputs.deserialize(inputs)).serialize()),
    ...overrides,
  };
}
