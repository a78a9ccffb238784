/** Connecting to a wallet, through the real adapter. */
import { expect, test } from "vitest";
import { setUpWorld } from "../support/world";

const world = setUpWorld();
const standIn = { config: { rpcUrl: "sandbox", autoSyncInterval: 0 }, account: { authScheme: "ecdsa" } };

test("status tells the states apart, two clicks share one prompt, a reload reconnects, and a switch is followed", async () => {
  const tab = await world.emptyProfile({ wallet: { props: { autoConnect: true } } });
  await tab.shows("signer.status", "notInstalled");
  await tab.render({ wallet: { ...tab.setup.wallet, standIn } });
  await tab.shows("signer.status", "disconnected");

  await tab.call("standIn.answer", "wait");
  const clicks = Promise.allSettled([tab.call("signer.connect"), tab.call("signer.connect")]);
  await tab.shows("standIn.open.length", 1);
  await tab.shows("signer.status", "connecting");
  await tab.call("standIn.decide", false);
  expect((await clicks).map(({ reason }) => reason.code)).toEqual(["SIGNER_REJECTED", "SIGNER_REJECTED"]);
  await tab.shows("signer", { status: "disconnected", isConnected: false });

  await tab.call("standIn.answer", "approve");
  await tab.call("signer.connect");
  const first = await tab.read("standIn.wallet.accountId");
  await tab.load();
  await tab.shows("miden.signerAccountId", first);
  expect(await tab.read("standIn.wallet.prompts")).toEqual(["connect", "connect"]);

  // The second account has no grant, and the first still has its own.
  const second = await tab.call("standIn.addAccount");
  await tab.call("standIn.switchAccount", second);
  await tab.shows("signer.status", "disconnected");
  await tab.call("signer.connect");
  await tab.shows("miden.signerAccountId", second);
  await tab.call("standIn.switchAccount", first);
  await tab.shows("miden.signerAccountId", first);
  expect(await tab.read("standIn.wallet.prompts")).toHaveLength(3);

  await tab.call("signer.disconnect");
  await tab.load();
  await tab.shows("signer.status", "disconnected");
  expect(await tab.read("standIn.wallet.prompts")).toHaveLength(3);
});
