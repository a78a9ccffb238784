/** How this driver reads and rewrites its line's Assembly. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { alice, failure, mount, sdk } from "../../unit/support/app";
import { useTools, view } from "../../unit/support/views";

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

test("a view call refuses a script whose source is unknown", async () => {
  const app = await mount(useTools);
  const builder = app.miden.client.createCodeBuilder();
  const foreign = sdk.CodeBuilder.prototype.compileTxScript.call(builder, "begin push.5 end");
  expect(await failure(app.view.execute({ accountId: alice, script: foreign }))).toMatchObject({
    code: "SCRIPT_SOURCE_UNKNOWN",
    field: "script",
  });
});
