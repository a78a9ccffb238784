import fc from "fast-check";
import * as hooks from "miden-hooks";
import { describe, expect, test, vi } from "vitest";
import { protocol } from "../../src/drivers";
import { tagOf, tryAccountId } from "../../src/core/runtime/ids";
import { MAX_AMOUNT } from "../../src/values/amounts";
import { brokenIds, factsOf, idFrom } from "../drivers";
import { alice, gold, sdk } from "./support/sdk";

const { formatAssetAmount, parseAssetAmount, toBech32AccountId, accountIdsEqual, MidenError } = hooks;
const seeded = { seed: 1, numRuns: 200 };

describe("amounts", () => {
  test.each([
    [150n, 2, "1.5"],
    [100n, 2, "1"],
    [5n, 8, "0.00000005"],
    [0n, 8, "0"],
    [-150n, 2, "-1.5"],
    [1200, undefined, "1200"],
  ])("%s with %s decimals formats as %s", (amount, decimals, text) => {
    expect(formatAssetAmount(amount, decimals)).toBe(text);
  });

  test.each([
    [" 1.5 ", 150n],
    [".5", 50n],
    ["2.", 200n],
    ["1.500", 150n],
    ["007", 700n],
  ])("%j parses", (text, amount) => {
    expect(parseAssetAmount(text, 2)).toBe(amount);
  });

  test.each(["-0.5", "0x10", "1e3", ".", "", " ", "1.2.3", "1 000", "+1", "1.234", "١٢", "Infinity"])(
    "%j is refused",
    (text) => {
      expect(() => parseAssetAmount(text, 2)).toThrow(
        expect.objectContaining({ code: "INVALID_AMOUNT", field: "amount" }),
      );
    },
  );

  test("a comma is called ambiguous", () => {
    expect(() => parseAssetAmount("1,5", 2)).toThrow(/ambiguous.*decimals or thousands/);
  });

  test("parsing undoes formatting", () => {
    fc.assert(
      fc.property(fc.bigInt(0n, MAX_AMOUNT), fc.integer({ min: 0, max: 18 }), (amount, decimals) => {
        expect(parseAssetAmount(formatAssetAmount(amount, decimals), decimals)).toBe(amount);
      }),
      seeded,
    );
  });
});

describe("account ids", () => {
  test("what our parser accepts, the SDK reads the same way", () => {
    const ids = fc.uint8Array({ minLength: 15, maxLength: 15 }).map(idFrom);
    fc.assert(
      fc.property(ids, (hex) => {
        const id = sdk.AccountId.fromHex(hex);
        const address = id.toBech32(sdk.NetworkId.devnet(), sdk.AccountInterface.BasicWallet);
        expect(tryAccountId(address)).toBe(hex);
        expect(sdk.Address.fromBech32(toBech32AccountId(hex, "devnet")).accountId().toString()).toBe(hex);
        expect(toBech32AccountId(hex, "devnet")).toBe(address);
        expect(protocol.describeId(hex)).toMatchObject(factsOf(id));
        expect(tagOf(hex)).toBe(sdk.NoteTag.withAccountTarget(id).asU32());
      }),
      seeded,
    );
  });

  test.each([
    ["too short", "0x12"],
    ...brokenIds(alice),
    ["a typo", toBech32AccountId(alice).replace("1a", "1q")],
    ["a damaged routing part", `${toBech32AccountId(alice)}q`],
  ])("%s is refused", (_, id) => {
    expect(() => toBech32AccountId(id)).toThrow(expect.objectContaining({ code: "INVALID_ACCOUNT_ID" }));
  });

  test("networks have their prefixes, and an address never changes network unasked", () => {
    expect(toBech32AccountId(alice, "mainnet")).toBe(
      sdk.AccountId.fromHex(alice).toBech32(sdk.NetworkId.mainnet(), 0),
    );
    expect(toBech32AccountId(alice, "mcst")).toMatch(/^mcst1/);
    expect(() => hooks.normalizeAccountId(toBech32AccountId(alice, "devnet"))).toThrow(/"mdev".*"mtst"/);
    expect(accountIdsEqual(alice, toBech32AccountId(alice))).toBe(true);
    expect(accountIdsEqual(alice, gold)).toBe(false);
    expect(accountIdsEqual("junk", "junk")).toBe(false);
  });

  test("a secret pasted as an id is not repeated in the error", () => {
    const secret = "ab".repeat(32);
    expect(() => toBech32AccountId(secret)).toThrow(
      expect.objectContaining({ message: expect.not.stringContaining(secret.slice(0, 12)) }),
    );
  });
});

test("bytes are big-endian, and a value that does not fit is refused", () => {
  expect([...hooks.bigIntToBytes(258n, 3)]).toEqual([0, 1, 2]);
  expect(hooks.bytesToBigInt(hooks.concatBytes(Uint8Array.of(1), Uint8Array.of(2)))).toBe(258n);
  expect(() => hooks.bigIntToBytes(256n, 1)).toThrow(/does not fit/);
  expect(() => hooks.bigIntToBytes(-1n, 8)).toThrow(MidenError);
});

test("wrapWasmError names the SDK's real failures and passes others through", () => {
  const thrown = (call) => {
    try {
      call();
    } catch (error) {
      return error;
    }
  };
  const id = sdk.AccountId.fromHex(alice);
  id.free();
  const consumed = thrown(() => id.toString());
  expect(hooks.wrapWasmError(consumed)).toMatchObject({ code: "WASM_POINTER_CONSUMED", cause: consumed });
  expect(hooks.wrapWasmError(thrown(() => new sdk.FungibleAsset({}, 1n))).code).toBe("WASM_CLASS_MISMATCH");
  expect(hooks.wrapWasmError("Client not initialized").code).toBe("WASM_NOT_INITIALIZED");
  const other = new Error("other");
  expect(hooks.wrapWasmError(other)).toBe(other);
});

describe("browser storage", () => {
  const create = (name) =>
    new Promise(
      (resolve) => (indexedDB.open(name).onsuccess = (event) => resolve(event.target.result.close())),
    );
  const names = async () => (await indexedDB.databases()).map(({ name }) => name).sort();

  test("migrateStorage clears only our stores, and only when a recorded version differs", async () => {
    await Promise.all(["MidenClientDB_x", "my-miden-app"].map(create));
    const options = { reloadOnClear: false, onBeforeClear: vi.fn() };
    expect(await hooks.migrateStorage({ ...options, version: "1" })).toBe(false);
    expect(await hooks.migrateStorage({ ...options, version: "1" })).toBe(false);
    await expect(hooks.migrateStorage({ ...options })).rejects.toMatchObject({ field: "version" });
    expect(await names()).toEqual(["MidenClientDB_x", "my-miden-app"]);
    expect(await hooks.migrateStorage({ ...options, version: "2" })).toBe(true);
    expect(await names()).toEqual(["my-miden-app"]);
    expect(options.onBeforeClear).toHaveBeenCalledOnce();
  });

  test("createMidenStorage keeps to its prefix", () => {
    const [a, ab] = ["a", "ab"].map(hooks.createMidenStorage);
    a.set("x", { n: 1 });
    ab.set("x", 2);
    localStorage.setItem("a:broken", "{");
    expect([a.get("x"), a.get("broken"), a.get("none")]).toEqual([{ n: 1 }, null, null]);
    a.clear();
    expect([a.get("x"), ab.get("x")]).toEqual([null, 2]);
    ab.remove("x");
    expect(ab.get("x")).toBeNull();
  });
});

test("waitForWalletDetection resolves on detection, times out without, and stops listening", async () => {
  const listeners = new Set();
  const adapter = {
    readyState: "NotDetected",
    on: (_, fn) => listeners.add(fn),
    off: (_, fn) => listeners.delete(fn),
  };
  await expect(hooks.waitForWalletDetection(adapter, 10)).rejects.toMatchObject({ code: "TIMEOUT" });
  const waiting = hooks.waitForWalletDetection(adapter);
  for (const listener of listeners) listener("Installed");
  await waiting;
  expect(listeners.size).toBe(0);
});
