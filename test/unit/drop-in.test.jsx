/** What apps that were written for `@miden-sdk/react` rely on. */
import { expect, test } from "vitest";
import { resolveIdentity } from "../../src/core/runtime/config";
import { parseAccountId, toBech32AccountId } from "../../src/core/runtime/ids";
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
