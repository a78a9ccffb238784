import { expect, test } from "vitest";
import { Memory } from "../../src/testing/wallet-memory";

test("a stand-in's queue that was stored under one key is kept, and a ticket that has gone does not come back", () => {
  const entry = { accountId: "0x01", transaction: { type: "consume", payload: { noteId: "0x02" } } };
  const kept = { keys: {}, current: "0x01", grants: {}, prompts: ["transaction"] };
  localStorage.setItem(
    "miden-hooks:stand-in-wallet:sandbox",
    JSON.stringify({ ...kept, queue: { ticket: entry } }),
  );
  const open = () => new Memory("sandbox", new AbortController().signal);
  const memory = open();
  expect([memory.tickets(), memory.queued("ticket"), memory.now]).toEqual([["ticket"], entry, kept]);
  memory.save("ticket", null);
  expect(open().tickets()).toEqual([]);
});

test("the list of prompts that a caller holds goes on growing", () => {
  const memory = new Memory("another chain", new AbortController().signal);
  const held = memory.prompts();
  memory.change(({ prompts }) => prompts.push("connect"));
  expect(held).toEqual(["connect"]);
});
