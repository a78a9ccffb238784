/** The vault in Chromium, with its virtual authenticator. */
import { expect, inject, test } from "vitest";
import { KEY_TABLE } from "../../drivers/app";
import { failure, setUpWorld } from "../support/world";

const world = setUpWorld();
/** WebAuthn takes no IP address for a site. */
const url = () => inject("appUrl").replace("127.0.0.1", "localhost");

async function withAuthenticator(tab, hasPrf) {
  const devtools = await tab.page.context().newCDPSession(tab.page);
  await devtools.send("WebAuthn.enable");
  const options = {
    protocol: "ctap2",
    ctap2Version: "ctap2_1",
    transport: "internal",
    hasResidentKey: true,
    hasUserVerification: true,
    isUserVerified: true,
    hasPrf,
  };
  await devtools.send("WebAuthn.addVirtualAuthenticator", { options });
  return tab;
}

test("protect, reload, read, fail to send, unlock and send, by passkey and by password; the backup opens without the passkey", async () => {
  const tab = await withAuthenticator(await world.emptyProfile({ url: url() }), true);
  const [assetId, from] = [await world.newFaucet(tab, "TIN"), await tab.newWallet()];
  await tab.render({ assetId });
  await tab.call("mint.mint", { faucetId: assetId, targetAccountId: from, amount: 10n });
  await tab.collect(from);
  const payment = { from, to: from, assetId, amount: 1n };

  const keys = await tab.call("clearKeys");
  expect(await tab.call("placesWith", keys)).toEqual([`mock_client_db/${KEY_TABLE}`]);
  await tab.call("vault.protect", { passkey: true });
  expect(await tab.call("placesWith", keys)).toEqual([]);
  await tab.call("vault.protect", { password: "Ångström" });

  for (const [way, left] of [
    [{ passkey: true }, 10n],
    [{ password: "Ångström".normalize("NFD") }, 9n],
  ]) {
    await tab.load();
    await tab.shows("vault.status", "locked");
    await tab.shows("balance.amount", left);
    expect(await failure(tab.call("vault.unlock", { password: "Angstrom" }))).toMatchObject({
      code: "WRONG_PASSWORD",
    });
    expect(await failure(tab.call("send.send", payment))).toMatchObject({ code: "VAULT_LOCKED" });
    await tab.call("vault.unlock", way);
    await tab.call("send.send", payment);
    await tab.shows("balance.amount", left - 1n);
  }
  await tab.call("vault.remove", "password");
  await tab.shows("vault.ways", [{ kind: "passkey" }]);
  const backup = await tab.call("files.exportStore", { password: "for the file" });
  await (await tab.another()).call("vault.lock");
  await tab.shows("vault.status", "locked");
  expect(await tab.call("placesWith", keys)).toEqual([]);

  const elsewhere = await world.emptyProfile({ accountId: from, assetId });
  await elsewhere.call("files.importStore", backup, "mock_client_db", { password: "for the file" });
  await elsewhere.shows("vault", { status: "unlocked", ways: [{ kind: "password" }] });
  await elsewhere.call("send.send", payment);
  expect(await elsewhere.call("placesWith", keys)).toEqual([]);
});

test("an authenticator without PRF is named, and nothing changes", async () => {
  const tab = await withAuthenticator(await world.emptyProfile({ url: url() }), false);
  await tab.newWallet();
  expect(await failure(tab.call("vault.protect", { passkey: true }))).toMatchObject({
    code: "UNSUPPORTED",
    field: "passkey",
    message: expect.stringContaining("PRF"),
  });
  await tab.shows("vault.status", "none");
  expect(await tab.call("clearKeys")).toHaveLength(1);
});
