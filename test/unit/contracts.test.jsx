import * as hooks from "miden-hooks";
import * as core from "miden-hooks/core";
import { expect, test, vi } from "vitest";
import { COUNTER, COUNTER_LIBRARY } from "../counter";
import { foreignCall, foreignScoreCall, scoreKeyOf, txScriptOf, loneWord, LINE } from "../drivers";
import { alice, bob, closeAll, eventually, failure, mount, open, steps, sdk } from "./support/app";

const counter = hooks.defineContract(COUNTER);
const libraries = [COUNTER_LIBRARY];

test("a counter incremented twice reads 2 in every way", async () => {
  const app = await mount(() => {
    const deployment = hooks.useDeployContract(counter);
    const accountId = deployment.result?.accountId;
    return {
      deploy: deployment.deploy,
      write: hooks.useWriteContract(counter).write,
      view: hooks.useExecuteProgram().execute,
      ...hooks.useCompile(),
      ...hooks.useSandbox(),
      called: hooks.useReadContract(counter, { accountId, procedure: "get_count" }),
      decoded: hooks.useReadContract(counter, { accountId, slot: "count" }),
      stored: hooks.useStorage({ accountId, slot: "miden::tutorials::counter" }),
    };
  });
  expect(app.called).toMatchObject({ data: undefined, isLoading: false });
  const { accountId } = await app.deploy();
  await eventually(() => expect(app.called.data).toBe(0n));
  await Promise.all([1, 2].map(() => app.write({ accountId, procedure: "increment_count" })));
  await eventually(() =>
    expect([app.called.data, app.decoded.data, app.stored.value]).toEqual([2n, 2n, loneWord(2n)]),
  );

  const runs = vi.spyOn(steps, "simulate");
  await app.mine();
  expect(runs).not.toHaveBeenCalled();

  const own = await app.txScript({
    code: txScriptOf("call.counter_contract::get_count", `use ${COUNTER.namespace}`),
    libraries,
  });
  expect((await app.view({ accountId, script: own })).stack[0]).toBe(2n);
  const script = await app.txScript({ code: foreignCall(accountId, "get_count"), libraries });
  expect((await app.view({ accountId: alice, script, foreignAccounts: [accountId] })).stack[0]).toBe(2n);
});

test("typed arguments, results and map slots round-trip", async () => {
  const miden = await open();
  const { accountId } = await core.deployContract(miden, counter, {
    auth: "none",
    storage: { owner: alice, open: true, scores: [[bob, 3]] },
  });
  const read = (options) => core.readContract(miden, counter, { accountId, ...options });
  await core.writeContract(miden, counter, {
    accountId,
    procedure: "set_score",
    args: [hooks.toBech32AccountId(alice), 7],
  });
  const args = [true, [1n, 2n, 3n, 4n], bob, 9n];
  expect(await read({ procedure: "echo", args })).toEqual(args);
  expect([
    await read({ procedure: "get_score", args: [alice] }),
    await read({ slot: "scores", key: alice }),
    await read({ slot: "scores", key: bob }),
  ]).toEqual([7n, 7n, 3n]);
  expect([
    await read({ slot: "owner" }),
    await read({ slot: "open" }),
    await read({ slot: "ranks", key: bob }),
  ]).toEqual([alice, true, 0n]);

  const key = scoreKeyOf(alice);
  const slot = `${COUNTER.namespace}::scores`;
  const script = await core.compileTxScript(miden, {
    code: foreignScoreCall(accountId, alice),
    libraries,
  });
  const requirements = sdk.AccountStorageRequirements.fromSlotAndKeysArray([
    new sdk.SlotAndKeys(slot, [new sdk.Word(BigUint64Array.from(key))]),
  ]);
  for (const storage of [{ [slot]: [key] }, requirements, requirements]) {
    expect(
      (
        await core.executeProgram(miden, {
          accountId: bob,
          script,
          foreignAccounts: [{ id: accountId, storage }],
        })
      ).stack[0],
    ).toBe(7n);
  }

  for (const [options, field] of [
    [{ procedure: "nope" }, "procedure"],
    [{ procedure: "get_score", args: [] }, "args"],
    [{ procedure: "get_score", args: ["0x12"] }, "args[0]"],
    [{ slot: "nope" }, "slot"],
  ]) {
    expect(await failure(read(options))).toMatchObject({ field });
  }
  expect(await failure(core.readStorage(miden, { accountId, slot }))).toMatchObject({ field: "key" });
});

test("a write that leaves two maps equal is refused where the SDK cannot store it, and the contract survives a reload", async () => {
  let miden = await open();
  const { accountId } = await core.deployContract(miden, counter, { storage: { ranks: [[alice, 7]] } });
  const setScore = (score) =>
    core.writeContract(miden, counter, { accountId, procedure: "set_score", args: [alice, score] });
  const submissions = vi.spyOn(steps, "submit");
  const refusal = await setScore(7).then(
    () => null,
    ({ code }) => code,
  );
  expect([refusal, submissions.mock.calls.length]).toEqual(
    LINE === "0.13" ? ["DUPLICATE_STORAGE_MAP", 0] : [null, 1],
  );
  await closeAll();
  miden = await open();
  await setScore(8);
  expect(await core.readContract(miden, counter, { accountId, slot: "ranks", key: alice })).toBe(7n);
});

test("a definition that does not match its code is refused before anything is stored", async () => {
  const miden = await open();
  const wrong = hooks.defineContract({ ...COUNTER, procedures: { missing: {} } });
  expect(await failure(core.deployContract(miden, wrong))).toMatchObject({ field: "procedures.missing" });
  expect(await failure(core.deployContract(miden, counter, { storageMode: "network" }))).toMatchObject({
    field: "auth",
  });
  expect(() => hooks.defineContract({ ...COUNTER, storage: { a: "string" } })).toThrow(/storage\.a/);
  expect(await core.getAccounts(miden)).toHaveLength(5);
});
