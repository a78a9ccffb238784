/** The continuous backup on a real WebDAV server, from a page of another origin. */
import { expect, onTestFinished, test } from "vitest";
import { LINE } from "../../drivers/app";
import { startWebDav } from "../support/webdav";
import { setUpWorld } from "../support/world";

const world = setUpWorld();

test.each(LINE === "0.17" ? [true, false] : [true])(
  "a lost device comes back (ETags by digest: %s)",
  async (isDigested) => {
    const server = await startWebDav({ isDigested });
    onTestFinished(server.close);
    await world.openBank();
    const tab = await world.fundedUser(100n, { config: { recovery: { url: server.url } } });
    const phrase = await tab.call("recovery.create");
    const payment = {
      from: tab.id,
      to: await tab.call("createWallet.createWallet", { authScheme: "ecdsa" }),
      assetId: world.assetId,
      amount: 7n,
      idempotencyKey: "rent",
    };
    const { txId } = await tab.commit("send.send", payment);
    await tab.shows("recovery", { status: "saved", error: null });

    await tab.call("sandbox.loseDevice");
    await tab.load();
    await tab.shows("accounts.accounts", []);
    expect(await tab.call("recovery.recover", phrase.toUpperCase())).toMatchObject({
      accountIds: expect.arrayContaining([tab.id]),
    });
    expect(await tab.call("send.send", payment)).toMatchObject({ txId });
    await tab.commit("send.send", { ...payment, idempotencyKey: "more" });
    await tab.shows("balance.amount", 86n);
  },
);
