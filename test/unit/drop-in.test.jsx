/** What apps that were written for `@miden-sdk/react` rely on. */
import { expect, test } from "vitest";
import { resolveIdentity } from "../../src/core/runtime/config";
import { addBech32Id } from "../../src/sdk/internals/classes";
import { parseAccountId, toBech32AccountId } from "../../src/values/account-id";
import { alice, open, sdk } from "./support/app";

test("a testnet address is taken on a custom or local node, and elsewhere the error names config.network", () => {
  const parseOn = (config) =>
    parseAccountId(toBech32AccountId(alice, "testnet"), "to", resolveIdentity(config).prefix);
  for (const rpcUrl of ["localhost", "http://127.0.0.1:1"]) expect(parseOn({ rpcUrl })).toBe(alice);
  for (const config of [{ rpcUrl: "devnet" }, { rpcUrl: "localhost", network: "mainnet" }])
    expect(() => parseOn(config)).toThrow(
      expect.objectContaining({ code: "WRONG_NETWORK", message: expect.stringContaining("config.network") }),
    );
});

test("client.wasmWebClient answers as the client does", async () => {
  const { client } = await (await open()).ready();
  expect((await client.wasmWebClient.getAccount(sdk.AccountId.fromHex(alice))).id().toString()).toBe(alice);
});

test("a bech32id that another library has fixed in place does not fail the start", () => {
  class Account {}
  Object.defineProperty(Account.prototype, "bech32id", { value: () => "theirs" });
  addBech32Id({ Account });
  expect(new Account().bech32id()).toBe("theirs");
});
