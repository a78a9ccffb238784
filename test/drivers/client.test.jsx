/** What the drivers assume of their SDK's client. */
import * as core from "miden-hooks/core";
import { snapshotSandbox } from "miden-hooks/testing";
import { expect, test, vi } from "vitest";
import { line } from "../../src/drivers/common/line";
import { addBech32Id } from "../../src/drivers/common/load";
import { emptyProfile, failure, open, STORE } from "../unit/support/app";

const rawClient = Object.getPrototypeOf(await line().clients.create());

test("the table of methods is the SDK's, and the client has all that it does not hide", async () => {
  const { client } = await (await open()).ready();
  const { methods } = line().clients;
  const names = Object.getOwnPropertyNames(rawClient).filter((name) => !/^(constructor|__)/.test(name));
  expect(Object.keys(methods).sort()).toEqual(names.sort());
  expect(names.filter((name) => typeof client[name] !== "function")).toEqual(
    names.filter((name) => methods[name] === "hidden"),
  );
});

test("a bech32id that another library has fixed in place does not fail the start", () => {
  class Account {}
  Object.defineProperty(Account.prototype, "bech32id", { value: () => "theirs" });
  addBech32Id({ Account });
  expect(new Account().bech32id()).toBe("theirs");
});

test("an import that does not open in place is rolled back", async () => {
  const dump = await core.exportStore(await open());
  const miden = await emptyProfile();
  const before = await snapshotSandbox();
  const { listTags } = rawClient;
  vi.spyOn(rawClient, "listTags")
    .mockImplementationOnce(listTags)
    .mockRejectedValueOnce("the disk is failing");
  expect(await failure(core.importStore(miden, dump, STORE))).toMatchObject({ code: "INVALID_BACKUP" });
  expect(await snapshotSandbox()).toEqual(before);
});
