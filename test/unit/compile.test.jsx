import * as hooks from "miden-hooks";
import * as core from "miden-hooks/core";
import { snapshotSandbox } from "miden-hooks/testing";
import { describe, expect, test, vi } from "vitest";
import { COUNTER } from "../counter";
import { BEARER_NOTE, consumeRequest, pushing, txScriptOf, LINE } from "../drivers";
import {
  alice,
  carol,
  customNoteRequest,
  eventually,
  failure,
  gold,
  mount,
  open,
  steps,
  sdk,
} from "./support/app";
import { useTools, view } from "./support/views";

const LARGEST = 2n ** 64n - 2n ** 32n;

describe("compiling", () => {
  test("a static library travels with the script, and a dynamic one does not", async () => {
    const app = await mount(useTools);
    const library = { namespace: "my::math", code: "pub proc double mul.2 add.0 end" };
    const code = txScriptOf("push.21 exec.math::double swap drop", "use my::math");
    expect((await view(app, code, { libraries: [{ ...library, linking: "static" }] }))[0]).toBe(42n);
    expect(await failure(view(app, code, { libraries: [library] }))).toMatchObject({
      code: "EXECUTION_FAILED",
    });
  });

  test("slots may be SDK objects, which stay usable, or plain data", async () => {
    const app = await mount(useTools);
    const slot = sdk.StorageSlot.emptyValue("miden::tutorials::counter");
    for (const slots of [
      [slot],
      [slot, { name: "a::b", value: [1, 2, 3, 4] }, { name: "a::c", entries: [[1, 2]] }],
    ]) {
      expect((await app.component({ code: COUNTER.code, slots })).getProcedures()).toHaveLength(5);
    }
    expect(await failure(app.component({ code: COUNTER.code, slots: [{ name: "x" }] }))).toMatchObject({
      field: "slots[0].name",
    });
  });

  test("a note with a compiled script is sent and consumed", async () => {
    const miden = await open();
    const script = await core.compileNoteScript(miden, { code: BEARER_NOTE });
    await core.executeTransaction(miden, { accountId: alice, request: customNoteRequest(script) });
    await core.consume(miden, {
      accountId: carol,
      notes: await core.waitForConsumableNotes(miden, { accountId: carol }),
    });
    expect(await core.getBalance(miden, { accountId: carol, assetId: gold })).toBe(5n);
  });
});

describe("view calls", () => {
  test("16 distinct values come back exactly, top first, and nothing changes", async () => {
    const app = await mount(useTools);
    await app.miden.sync();
    const before = await snapshotSandbox();
    const proofs = vi.spyOn(steps, "prove");
    const values = [LARGEST, 0n, ...Array.from({ length: 14 }, (_, index) => 2n ** BigInt(4 * index + 1))];
    const code = txScriptOf(`${pushing(values)} exec.sys::truncate_stack`, "use miden::core::sys");
    expect(await view(app, code)).toEqual(values);
    await eventually(() => expect(app.view.result.stack).toEqual(values));
    expect(proofs).not.toHaveBeenCalled();
    expect(await snapshotSandbox()).toEqual(before);
  });

  test("a script's own failure is an error with its message, never a result", async () => {
    const app = await mount(useTools);
    const twice =
      "push.7 mem_store.0 push.16.0 push.1.2.3.4 adv.insert_mem dropw drop drop push.1.0 push.1.2.3.4 adv.insert_mem";
    for (const [body, message] of [
      ['push.0 assert.err="the wallet is not initialized"', "the wallet is not initialized"],
      ["push.1.2.3.4 adv.push_mapval", "MapKeyNotFound|not present in the advice map"],
      [twice, "MapKeyAlreadyPresent|already present in the advice map"],
    ]) {
      expect(await failure(view(app, txScriptOf(body)))).toMatchObject({
        code: "EXECUTION_FAILED",
        message: expect.stringMatching(message),
      });
    }
  });

  test.runIf(LINE === "0.13")("a script may leave the stack deeper than 16", async () => {
    const stack = await view(await mount(useTools), txScriptOf("push.4 push.5"));
    expect([stack.length, ...stack.slice(0, 2)]).toEqual([16, 5n, 4n]);
  });

  test("advice travels as plain data, and what cannot is refused", async () => {
    const app = await mount(useTools);
    const adviceInputs = { map: [[LINE === "0.13" ? [1, 2, 3, 4] : [4, 3, 2, 1], [9]]], stack: [7, 8] };
    const pop = LINE === "0.13" ? "adv_push.1" : "adv_push";
    const body = `${pop} ${pop} push.1.2.3.4 adv.push_mapval dropw ${pop} exec.sys::truncate_stack`;
    const stack = await view(app, txScriptOf(body, "use miden::core::sys"), { adviceInputs });
    expect(stack.slice(0, 3)).toEqual([9n, 8n, 7n]);
    expect(await failure(view(app, txScriptOf("nop"), { adviceInputs: { merkleStore: [] } }))).toMatchObject({
      code: "UNSUPPORTED",
    });
  });

  test("the client's own builder and executeProgram work", async () => {
    const app = await mount(useTools);
    const { client } = app.miden;
    const builder = await client.createCodeBuilder();
    const script = builder.compileTxScript(txScriptOf("push.5 swap drop"));
    builder.free();
    const stack = await client.executeProgram(sdk.AccountId.fromHex(alice), script);
    expect([stack.length(), stack.get(0).asInt()]).toEqual([16, 5n]);
  });
});

test("a simulation gives assets in and out and the notes made, and changes nothing", async () => {
  const app = await mount(hooks.useSimulate);
  await app.miden.sync();
  const before = await snapshotSandbox();
  const [from, to, asset] = [alice, carol, gold].map((id) => sdk.AccountId.fromHex(id));
  const request = await app.miden.client.newSendTransactionRequest(
    from,
    to,
    asset,
    sdk.NoteType.Private,
    30n,
  );
  const assets = [{ assetId: gold, amount: 30n }];
  expect(await app.simulate({ accountId: alice, request })).toMatchObject({
    assetsIn: [],
    assetsOut: assets,
    outputNotes: [{ noteType: "private", assets }],
  });
  const receive = (client) =>
    consumeRequest(sdk, client, { accountId: carol, notes: request.expectedOutputOwnNotes() });
  expect(await app.simulate({ accountId: carol, request: receive })).toMatchObject({
    assetsIn: assets,
    assetsOut: [],
    outputNotes: [],
  });
  expect(await snapshotSandbox()).toEqual(before);
});
