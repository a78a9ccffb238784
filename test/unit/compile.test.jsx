import fc from "fast-check";
import * as hooks from "miden-hooks";
import * as core from "miden-hooks/core";
import { snapshotSandbox } from "miden-hooks/testing";
import { describe, expect, test, vi } from "vitest";
import { COUNTER } from "../counter";
import {
  alice,
  BEARER_NOTE,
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

const LARGEST = 2n ** 64n - 2n ** 32n;
const useTools = () => ({ ...hooks.useCompile(), view: hooks.useExecuteProgram() });
const view = async (app, code, options) =>
  (await app.view.execute({ accountId: alice, script: await app.txScript({ code, ...options }), ...options }))
    .stack;

describe("compiling", () => {
  test("an error points into the caller's source, whatever an editor did to it", async () => {
    const app = await mount(useTools);
    const source = "# größe 😀\nbegin\n\tpush.1 fooo\nend";
    for (const code of [source, `\uFEFF${source.replaceAll("\n", "\r\n")}`]) {
      expect(await failure(app.txScript({ code }))).toMatchObject({
        code: "COMPILE_FAILED",
        module: "script",
        line: 3,
        column: 9,
        excerpt: "\tpush.1 fooo\n\t       ^^^^",
        help: expect.stringContaining('primitive opcode (e.g. "add")'),
        message: expect.stringContaining("invalid syntax at script:3:9"),
      });
    }
    const roots = await Promise.all(
      ["begin push.1 drop end", "\uFEFF# ü\r\nbegin\r\npush.1 drop # 日本\r\nend\r\n"].map((code) =>
        app.txScript({ code }),
      ),
    );
    expect(roots[1].root().toHex()).toBe(roots[0].root().toHex());
  });

  test("errors name the module and line in libraries, components and note scripts", async () => {
    const app = await mount(useTools);
    const broken = "pub proc a\n  push.1 x\nend";
    const libraries = [{ namespace: "my::lib", code: broken }];
    expect(await failure(app.txScript({ code: "begin nop end", libraries }))).toMatchObject({
      module: "my::lib",
      field: "libraries[0].code",
      line: 2,
      column: 10,
    });
    expect(await failure(app.component({ code: broken }))).toMatchObject({
      module: "component",
      line: 2,
      column: 10,
    });
    expect(await failure(app.noteScript({ code: "@note_script pub proc a push.1 ? end" }))).toMatchObject({
      line: 1,
      column: 32,
      excerpt: expect.stringMatching(/^@note_script pub/),
    });
    for (const [code, message, column] of [
      ["begin exec.nope end", "procedure `nope` is not defined", 12],
      ["begin exec.sys::truncate_stack end", "", 12],
      ["begin push.LIMIT end", "", 12],
      ["begin push.1 “add” end", "unexpected character", 14],
      ["proc a nop end proc a nop end begin exec.a end", "defined twice", 21],
    ]) {
      expect(await failure(app.txScript({ code }))).toMatchObject({
        line: 1,
        column,
        message: expect.stringContaining(message),
      });
    }
  });

  test("syntax from before 0.13 gets today's form", async () => {
    const app = await mount(useTools);
    for (const [code, help] of [
      ["use.miden::core::sys\nbegin nop end", "use miden::core::sys"],
      ["const.A=1\nbegin nop end", "const NAME = 1"],
      ["export.a nop end", "pub proc name"],
      ["use std::sys\nbegin exec.sys::truncate_stack end", "miden::core::"],
    ]) {
      expect(await failure(app.txScript({ code }))).toMatchObject({
        line: 1,
        help: expect.stringContaining(help),
      });
    }
  });

  test("a static library travels with the script, and a dynamic one does not", async () => {
    const app = await mount(useTools);
    const library = { namespace: "my::math", code: "pub proc double mul.2 add.0 end" };
    const code = "use my::math begin push.21 exec.math::double end";
    expect((await view(app, code, { libraries: [{ ...library, linking: "static" }] }))[0]).toBe(42n);
    expect(await failure(view(app, code, { libraries: [library] }))).toMatchObject({
      code: "EXECUTION_FAILED",
    });
  });

  test("slots may be SDK objects, which stay usable, or plain data; equal maps are refused with the reason", async () => {
    const app = await mount(useTools);
    const slot = sdk.StorageSlot.emptyValue("miden::tutorials::counter");
    for (const slots of [
      [slot],
      [slot, { name: "a::b", value: [1, 2, 3, 4] }, { name: "a::c", entries: [[1, 2]] }],
    ]) {
      expect((await app.component({ code: COUNTER.code, slots })).getProcedures()).toHaveLength(5);
    }
    const twins = ["a::b", "a::c"].map((name) => ({ name, entries: [[1, 2]] }));
    expect(await failure(app.component({ code: COUNTER.code, slots: twins }))).toMatchObject({
      code: "DUPLICATE_STORAGE_MAP",
      field: "slots[1]",
    });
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
    const code = `use miden::core::sys begin push.${values.toReversed().join(".")} exec.sys::truncate_stack end`;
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
      ["push.1.2.3.4 adv.push_mapval", "MapKeyNotFound"],
      [twice, "MapKeyAlreadyPresent"],
    ]) {
      expect(await failure(view(app, `begin ${body} end`))).toMatchObject({
        code: "EXECUTION_FAILED",
        message: expect.stringContaining(message),
      });
    }
  });

  test("advice travels as plain data, and what cannot is refused", async () => {
    const app = await mount(useTools);
    const adviceInputs = { map: [[[1, 2, 3, 4], [9]]], stack: [7, 8] };
    const stack = await view(app, "begin adv_push.2 push.1.2.3.4 adv.push_mapval dropw adv_push.1 end", {
      adviceInputs,
    });
    expect(stack.slice(0, 3)).toEqual([9n, 8n, 7n]);
    expect(await failure(view(app, "begin nop end", { adviceInputs: { merkleStore: [] } }))).toMatchObject({
      code: "UNSUPPORTED",
    });
  });

  test("the client's own builder and executeProgram work, and an unknown source is refused", async () => {
    const app = await mount(useTools);
    const { client } = app.miden;
    const builder = client.createCodeBuilder();
    const script = builder.compileTxScript("begin push.5 end");
    builder.free();
    const stack = await client.executeProgram(sdk.AccountId.fromHex(alice), script);
    expect([stack.length(), stack.get(0).asInt()]).toEqual([16, 5n]);
    const foreign = sdk.CodeBuilder.prototype.compileTxScript.call(builder, "begin push.5 end");
    expect(await failure(app.view.execute({ accountId: alice, script: foreign }))).toMatchObject({
      code: "SCRIPT_SOURCE_UNKNOWN",
      field: "script",
    });
  });

  test("keywords in comments, strings and names do not fool the rewriting", async () => {
    const app = await mount(useTools);
    const decoy = fc
      .array(fc.constantFrom("begin", "end", "if.true", "@note_script", "pub proc", "#", "é"), {
        maxLength: 4,
      })
      .map((words) => words.join(" "));
    const name = fc.constantFrom("begin_it", "end_", "the_end", "ending", "if_so", "repeat2");
    const step = fc.oneof(
      decoy.map((text) => `add.1 # ${text} "\n`),
      decoy.map((text) => `push.1 assert.err="${text}" add.1`),
      fc.constantFrom(
        "push.1 if.true add.1 else add.5 end",
        "repeat.1 add.1 end",
        "push.1 while.true add.1 push.0 end",
        "exec.NAME",
      ),
    );
    await fc.assert(
      fc.asyncProperty(name, decoy, fc.array(step, { maxLength: 5 }), async (procedure, comment, steps) => {
        const head = `# ${comment}\nproc ${procedure} add.1 end\n`;
        const body = `push.0 exec.NAME ${steps.join(" ")}`.replaceAll("NAME", procedure);
        expect((await view(app, `${head}begin ${body} end # ${comment}`, { skipSync: true }))[0]).toBe(
          BigInt(steps.length + 1),
        );
        const marked = await app.noteScript({
          code: `${head}@note_script # ${comment}\npub proc main ${body} end # ${comment}`,
        });
        expect(marked.root().toHex()).toBe(
          (await app.noteScript({ code: `${head}proc main ${body} end begin exec.main end` })).root().toHex(),
        );
      }),
      { seed: 2, numRuns: 25 },
    );
  });
});

test("a simulation gives assets in and out and the notes made, and changes nothing", async () => {
  const app = await mount(hooks.useSimulate);
  await app.miden.sync();
  const before = await snapshotSandbox();
  const [from, to, asset] = [alice, carol, gold].map((id) => sdk.AccountId.fromHex(id));
  const request = app.miden.client.newSendTransactionRequest(from, to, asset, sdk.NoteType.Private, 30n);
  const assets = [{ assetId: gold, amount: 30n }];
  expect(await app.simulate({ accountId: alice, request })).toMatchObject({
    assetsIn: [],
    assetsOut: assets,
    outputNotes: [{ noteType: "private", assets }],
  });
  const receive = (client) => client.newConsumeTransactionRequest(request.expectedOutputOwnNotes());
  expect(await app.simulate({ accountId: carol, request: receive })).toMatchObject({
    assetsIn: assets,
    assetsOut: [],
    outputNotes: [],
  });
  expect(await snapshotSandbox()).toEqual(before);
});
