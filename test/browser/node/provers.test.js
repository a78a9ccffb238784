/** Only a node verifies a proof. */
import { describe, expect, inject, test } from "vitest";
import { LINE } from "../../drivers/app";
import { SUBMIT } from "../support/relay";
import { setUpWorld } from "../support/world";

describe.runIf(LINE === "0.17")("the node", () => {
  const world = setUpWorld();
  const madeBy = async (tab) => [await tab.read("workers.proofs"), await tab.read("fallbacks")];

  test.each([
    ["ecdsa", "appUrl"],
    ["ecdsa", "isolatedUrl"],
    ["falcon", "isolatedUrl"],
  ])(
    "accepts the fast prover's mint, consume, payment, claim and contract call with %s at %s",
    { timeout: 900_000 },
    async (authScheme, site) => {
      const tab = await world.user({ url: inject(site) });
      const token = { tokenSymbol: "GEM", decimals: 0, maxSupply: 1000n, storageMode: "public", authScheme };
      const assetId = await tab.call("createFaucet.createFaucet", token);
      const [payee, payer] = [await tab.newWallet({ authScheme }), await tab.newWallet({ authScheme })];
      await tab.render({ assetId });
      await tab.commit("mint.mint", { faucetId: assetId, targetAccountId: payer, amount: 100n });
      await tab.collect(payer);
      await tab.commit("send.send", { from: payer, to: payee, assetId, amount: 30n });
      const { code } = await tab.commit("createClaim.createClaim", { from: payer, assetId, amount: 5n });
      await tab.shows("balance.amount", 65n);
      await tab.render({ code, accountId: payee });
      await tab.shows("claim.status", "open");
      await tab.commit("claim.claim", { accountId: payee });
      await tab.shows("balance.amount", 5n);
      const { accountId: contractId } = await tab.commit("deploy.deploy", { auth: authScheme });
      await tab.commit("write.write", { accountId: contractId, procedure: "increment_count" });
      await tab.render({ contractId });
      await tab.shows("count.data", 1n);
      expect(await madeBy(tab)).toEqual([Array(7).fill("fast"), 0]);
    },
  );

  test("accepts the SDK's proof in place of one that it has refused, for one signature, and from then on", async () => {
    const tab = await world.fundedUser(100n, { signers: ["refused"] });
    const to = await world.bank.call("createWallet.createWallet", { authScheme: "ecdsa" });
    const payment = { from: tab.id, to, assetId: world.assetId, amount: 1n };
    await tab.load();
    await tab.call("fast.spoil");
    const submissions = world.rpc.count(SUBMIT);
    await tab.commit("send.send", payment);
    expect([await madeBy(tab), await tab.read("signing.prompts")]).toEqual([[["fast", "local"], 1], 1]);
    expect(world.rpc.count(SUBMIT)).toBe(submissions + 2);

    await tab.load();
    await tab.commit("send.send", payment);
    expect(await madeBy(tab)).toEqual([["local"], 1]);
    await tab.shows("balance.amount", 98n);
  });
});
