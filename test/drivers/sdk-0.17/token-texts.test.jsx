import * as hooks from "miden-hooks";
import * as core from "miden-hooks/core";
import { expect, test } from "vitest";
import { safeLink } from "../../../src/values/links";
import { eventually, failure, mount, open } from "../../unit/support/app";

test("a faucet's name is in its metadata, unless the app has one of its own", async () => {
  const miden = await open();
  const create = (tokenName) =>
    core.createFaucet(miden, { tokenSymbol: "TEA", tokenName, maxSupply: 9n, authScheme: "ecdsa" });
  for (const wrong of ["", "é".repeat(17), 7])
    expect(await failure(create(wrong))).toMatchObject({ field: "tokenName" });
  const ids = [(await create("Thé vert")).id().toString(), (await create("Other")).id().toString()];
  const app = await mount(() => hooks.useAssetMetadata(ids), {
    config: { tokens: { [ids[1]]: { name: "Ours" } } },
  });
  await eventually(() =>
    expect(ids.map((id) => app.assetMetadata.get(id))).toMatchObject([
      { name: "Thé vert", symbol: "TEA" },
      { name: "Ours", symbol: "TEA" },
    ]),
  );
});

test("only https and ipfs links are handed on", () => {
  for (const link of ["https://example.com/a.png", "ipfs://QmAbC/logo"]) expect(safeLink(link)).toBe(link);
  for (const link of [
    ...[
      "javascript:alert(1)",
      " javascript:alert(1)//https://a.b",
      "java\nscript:alert(1)",
      "data:image/svg+xml,x",
    ],
    ...[
      "http://example.com",
      "//example.com",
      "/logo.png",
      "https:logo.png",
      "https://",
      "blob:https://a.b/c",
      "",
      undefined,
    ],
  ])
    expect(safeLink(link), link).toBeUndefined();
});
