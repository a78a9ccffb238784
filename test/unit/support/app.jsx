import { cleanup, renderHook } from "@testing-library/react";
import * as hooks from "miden-hooks";
import { createMiden } from "miden-hooks/core";
import { clearSandbox, restoreSandbox, SandboxProvider } from "miden-hooks/testing";
import { Fragment, StrictMode } from "react";
import { afterEach, beforeEach, expect, inject, vi } from "vitest";
import { loadSdk, newRawClient } from "../../../src/sdk/load";
import { parseJson } from "../../../src/values/json";

export const { gold, gem, alice, bob, carol } = inject("ids");
export const sdk = await loadSdk();
/** The real client's methods, for spies that count calls or inject faults. */
export const rawClient = Object.getPrototypeOf(await newRawClient());
export const funded = () => parseJson(inject("funded"));

const runtimes = [];
export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
export const eventually = (check) => vi.waitFor(check, { timeout: 30_000, interval: 10 });
export const failure = (promise) =>
  promise.then(
    () => expect.unreachable("it should have failed"),
    (error) => error,
  );

/** Unmounts and stops everything, as closing the page does. */
export async function closeAll() {
  cleanup();
  await Promise.all(runtimes.splice(0).map((miden) => miden.stop()));
  await sleep(20);
}

afterEach(async () => {
  vi.useRealTimers();
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
  await closeAll();
});

export function startFunded() {
  beforeEach(async () => {
    await clearSandbox();
    await restoreSandbox(funded());
  });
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

export const useGold = (accountId) => hooks.useBalance({ accountId, assetId: gold });
export const pay = (amount, options) => ({ from: alice, to: carol, assetId: gold, amount, ...options });

/** Holds calls to a method of the real client until `release()`. */
export function gate(method) {
  const original = rawClient[method];
  let release;
  const opened = new Promise((resolve) => (release = resolve));
  const spy = vi.spyOn(rawClient, method).mockImplementation(async function (...args) {
    await opened;
    return original.apply(this, args);
  });
  return { release, spy, reached: () => eventually(() => expect(spy).toHaveBeenCalled()) };
}

/** A request that sends a note with a custom script from Alice. */
export function customNoteRequest(script, { amount = 5n, to = carol, noteType = sdk.NoteType.Public } = {}) {
  const id = (hex) => sdk.AccountId.fromHex(hex);
  const serial = new sdk.Word(BigUint64Array.from(crypto.getRandomValues(new Uint32Array(4)), BigInt));
  const note = new sdk.Note(
    new sdk.NoteAssets([new sdk.FungibleAsset(id(gold), amount)]),
    new sdk.NoteMetadata(id(alice), noteType, sdk.NoteTag.withAccountTarget(id(to))),
    new sdk.NoteRecipient(serial, script, new sdk.NoteInputs(new sdk.FeltArray([]))),
  );
  return new sdk.TransactionRequestBuilder()
    .withOwnOutputNotes(new sdk.OutputNoteArray([sdk.OutputNote.full(note)]))
    .build();
}

export const BEARER_NOTE = `
use miden::standards::wallets::basic
@note_script
pub proc claim
    dropw exec.basic::add_assets_to_account
end`;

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
