/** What an app on the other protocol has made is refused by name. */
import * as core from "miden-hooks/core";
import { snapshotSandbox } from "miden-hooks/testing";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { FIXTURES, LINE } from "../drivers";
import { failure, open, pay, STORE } from "./support/app";

const OTHER = LINE === "0.13" ? "0.17" : "0.13";
const read = (kind) => readFileSync(`test/fixtures/${FIXTURES[OTHER][kind]}`, "utf8");
const strangersId = /0x[0-9a-f]{30}(?=")/.exec(read("backup"))[0];

test.each([
  ["a backup", "storeDump", (miden) => core.importStore(miden, read("backup"), STORE)],
  ["an account file", "file", (miden) => core.importAccount(miden, { type: "file", file: read("account") })],
  ["a note file", "noteBytes", (miden) => core.importNote(miden, read("note"))],
  ["a claim's code", "code", (miden) => core.getClaim(miden, JSON.parse(read("claim"))[0].code)],
  ["an account's id", "to", (miden) => core.send(miden, pay(1n, { to: strangersId })), "INVALID_ACCOUNT_ID"],
])("%s names both protocols, and changes nothing", async (_name, field, use, code = "VERSION_MISMATCH") => {
  const miden = await open();
  const before = await snapshotSandbox();
  const error = await failure(use(miden));
  expect(error).toMatchObject({ code, field });
  expect(
    [LINE, OTHER].filter((name) => !error.message.includes(name)),
    error.message,
  ).toEqual([]);
  expect(await snapshotSandbox()).toEqual(before);
});
