/** Input past a limit is refused at once, and leaves the SDK whole. */
import * as hooks from "miden-hooks";
import * as core from "miden-hooks/core";
import { snapshotSandbox } from "miden-hooks/testing";
import { expect, test } from "vitest";
import { stringifyJson } from "../../src/values/json";
import { txScriptOf, LINE } from "../drivers";
import { failure, mount, open, pay, STORE } from "./support";

const many = (count, line) => Array.from({ length: count }, (_, at) => line(at)).join("\n");
const nested = (depth) => txScriptOf(`${"push.1 if.true ".repeat(depth)} nop ${"end ".repeat(depth)}`);
const sum = (terms) => txScriptOf("push.A drop", `const B = 1\nconst A = ${"B+".repeat(terms - 1)}B`);

test("Assembly past a limit is refused, at a limit it compiles, and the next send works", async () => {
  const miden = await open();
  const doubling = many(30, (at) => `const A${at} = A${at + 1}*A${at + 1}`);
  for (const [code, cause] of [
    [nested(1000), /nested deeper than the limit of 128/],
    [txScriptOf("nop", `const A = ${"(".repeat(200)}1${")".repeat(200)}`), /nested deeper/],
    [txScriptOf("repeat.9999999 nop end"), /more instructions/],
    [txScriptOf("repeat.0x98967f nop end"), /more instructions/],
    [txScriptOf("repeat.999 repeat.999 push.1 if.true nop else nop end end end"), /more instructions/],
    [txScriptOf("repeat.9999 exec.a end", "proc a repeat.2000 nop end end"), /more instructions/],
    [sum(5000), /more terms/],
    [txScriptOf("push.A0 drop", `${doubling}\nconst A30 = 1`), /more terms/],
    [txScriptOf("nop", `${many(4000, (at) => `proc p${at} nop end`)}`), /1024 procedures/],
    [`#${"-".repeat(2 ** 22)}`, /longer than the limit/],
  ]) {
    const compiling = [
      core.compileTxScript(miden, { code }),
      core.compileNoteScript(miden, { code }),
      core.compileComponent(miden, { code }),
      core.compileTxScript(miden, { code: txScriptOf("nop"), libraries: [{ namespace: "a::b", code }] }),
    ];
    for (const error of await Promise.all(compiling.map(failure)))
      expect(error).toMatchObject({ code: "COMPILE_FAILED", message: expect.stringMatching(cause) });
  }
  // A procedure with a branch is not copied.
  const branching = txScriptOf("repeat.999 exec.a end", "proc a push.1 if.true repeat.2000 nop end end end");
  for (const code of [
    nested(128),
    sum(LINE === "0.13" ? 512 : 256),
    branching,
    txScriptOf("repeat.300 repeat.300 push.1 drop end end"),
  ])
    await core.compileTxScript(miden, { code });
  await core.send(miden, pay(1n));
});

test("a dump that is nested too deep is refused, wherever that is, and export still works", async () => {
  const miden = await open();
  const tables = await snapshotSandbox();
  const deep = `${"[".repeat(3000)}${"]".repeat(3000)}`;
  const record = {
    ...tables.settings.find(({ key }) => key.startsWith("miden-hooks/")),
    key: "miden-hooks/letter/x",
    value: new TextEncoder().encode(`{"version":1,"data":${deep}}`),
  };
  const column = stringifyJson({ ...tables, tags: [{ ...tables.tags[0], extra: "deep" }] }).replace(
    '"deep"',
    deep,
  );
  for (const dump of [
    column,
    JSON.stringify(column),
    stringifyJson({ ...tables, settings: [...tables.settings, record] }),
  ])
    expect(await failure(core.importStore(miden, dump, STORE))).toMatchObject({
      code: "INVALID_BACKUP",
      message: expect.stringMatching(/nested/),
    });
  await core.importStore(miden, await core.exportStore(miden), STORE);
});

test("useClaim refuses a text of many prefixes, and reads it once", async () => {
  const code = "mclaim1".repeat(16_000);
  const app = await mount(() => ({ claim: hooks.useClaim(code), long: hooks.useClaim(code.repeat(3)) }));
  const { error } = app.claim;
  expect(error).toMatchObject({ code: "INVALID_CLAIM" });
  expect(app.long.error.message).toMatch(/limit/);
  app.rerender();
  expect(app.claim.error).toBe(error);
});
