import * as hooks from "miden-hooks";
import * as core from "miden-hooks/core";
import { expect, test } from "vitest";
import { COUNTER } from "../../counter";
import { alice, eventually, failure, gem, gold, mount, offer, open } from "../../unit/support/app";

const REFUSAL = { code: "UNSUPPORTED", message: expect.stringContaining("@miden-sdk/miden-sdk 0.17") };

test("each feature of 0.17 names the SDK that it needs", async () => {
  const miden = await open();
  const [note, pair] = [`0x${"01".repeat(32)}`, { offeredFaucetId: gold, requestedFaucetId: gem }];
  for (const [action, ...args] of [
    ["pswapCreate", offer(1n, 1n)],
    ["pswapConsume", { accountId: alice, note, fillAmount: 1n }],
    ["pswapCancel", { accountId: alice, note }],
    ["pswapCancelByOrder", { orderId: "1" }],
    ["getPswapLineages"],
    ["getPswapOrders", pair],
    ["createNetworkNote", { accountId: alice }],
    ["getNetworkNote", note],
    ["bridge", { from: alice }],
    ["createFaucet", { tokenSymbol: "TEA", tokenName: "Tea", maxSupply: 1n }],
    ["deployContract", core.defineContract(COUNTER), { networkNotes: [{}] }],
  ])
    expect(await failure(core[action](miden, ...args)), action).toMatchObject(REFUSAL);
  const app = await mount(() => ({
    reads: [hooks.usePswapLineages(), hooks.usePswapOrders(pair), hooks.useNetworkNote(note)],
  }));
  await eventually(() => expect(app.reads).toMatchObject(Array(3).fill({ error: REFUSAL })));
});
