/** Their sources are written out, since lines and columns are what is tested. */
import * as core from "miden-hooks/core";
import { expect, test } from "vitest";
import { alice, carol, customNoteRequest, failure, forget, open } from "../unit/support/app";
import { LINE, noteScriptOf } from "./index";

const run = async (miden, source) =>
  failure(
    core.executeProgram(miden, { accountId: alice, script: await core.compileTxScript(miden, source) }),
  );

test.each(["push.0 assert", "push.1 assertz", "push.1.2 assert_eq", "padw push.1.1.1.1 assert_eqw"])(
  "of three plain assertions, the one that failed is placed: %s",
  async (failing) => {
    const code = `begin\n  push.1 assert # assert\n  push.1 assert ${failing}\n  push.1 assert\nend`;
    const error = await run(await open(), { code });
    const column = code.split("\n")[2].lastIndexOf("assert") + 1;
    expect(error).toMatchObject({ code: "EXECUTION_FAILED", module: "script", line: 3, column });
    expect(error.reason).toBeUndefined();
    expect(error.help).toContain("assert.err=");
  },
);

test("so is one in a library, and in a contract that is called", async () => {
  const miden = await open();
  const code = "pub proc check\n  push.1 assert\n  push.0 assert\nend";
  const libraries = [{ namespace: "my::checks", code, linking: "static" }];
  const place = { module: "my::checks", line: 3, column: 10 };
  expect(await run(miden, { code: "use my::checks\nbegin exec.checks::check end", libraries })).toMatchObject(
    place,
  );
  const contract = core.defineContract({ namespace: "my::checks", code, procedures: { check: {} } });
  const { accountId } = await core.deployContract(miden, contract);
  expect(await failure(core.writeContract(miden, contract, { accountId, procedure: "check" }))).toMatchObject(
    place,
  );
});

test("a text becomes the reason, and stays out of the short message", async () => {
  const error = await run(await open(), { code: `begin push.0 assert.err="it's 0x12: too late" end` });
  expect(error.reason).toBe("it's 0x12: too late");
  expect(error.shortMessage).not.toContain("too late");
});

test("a note that was never compiled here has its reason once it is defined", async () => {
  const sender = await open();
  // The client's own builder tells this page nothing of the source.
  const code = noteScriptOf('push.0 assert.err="only for the winner"');
  const script = (await (await sender.ready()).client.createCodeBuilder()).compileNoteScript(code);
  const request = customNoteRequest(script);
  const [id] = (await core.executeTransaction(sender, { accountId: alice, request })).outputNoteIds;
  const file = await core.exportNote(sender, id);
  const miden = await forget([id]);
  await core.importNote(miden, file);
  const take = () => failure(core.consume(miden, { accountId: carol, notes: [id] }));
  const before = await take();
  if (before.reason === undefined) expect(before.help).toContain("defineNote");
  core.defineNote({ code });
  expect(await take()).toMatchObject({ code: "EXECUTION_FAILED", reason: "only for the winner" });
});

test.each([
  ["push.1 drop", 1, /no `begin`/],
  ["proc a\n  push.1 drop\nend", 3, /no `begin`/],
  ["begin push.1 drop end\nbegin push.1 drop end", 2, /./],
  ["proc a\n  exec.a\nend\nbegin exec.a end", 2, /runs itself/],
  ["begin\n  push.1 assert push.1 assert plus\nend", 2, /./],
])("a script's fault is placed: %j", async (code, line, reason) => {
  const error = await failure(core.compileTxScript(await open(), { code }));
  expect(error).toMatchObject({ code: "COMPILE_FAILED", line, reason: expect.stringMatching(reason) });
  expect(error.excerpt.split("\n")[0]).toBe(code.split("\n")[line - 1]);
});

test("a script with a public procedure compiles, or is told what to write", async () => {
  const compiling = core.compileTxScript(await open(), {
    code: "\npub proc a push.1 drop end begin exec.a end",
  });
  if (LINE !== "0.13") await expect(compiling).resolves.toBeDefined();
  else
    expect(await failure(compiling)).toMatchObject({
      line: 2,
      column: 1,
      help: "Write `proc` without `pub`.",
    });
});
