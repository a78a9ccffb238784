import { expect, test } from "vitest";
import { toBech32AccountId } from "../../../src/core/runtime/ids";
import { hasProver } from "../../../scripts/local-node";
import { noteScriptOf } from "../../drivers/app";
import { faults, startRelay, SUBMIT } from "../support/relay";
import { eventually, failure, setUpWorld } from "../support/world";

const world = setUpWorld();

async function payer(name, config) {
  const tab = await world.fundedUser(100n, { signers: [name], config });
  const to = await world.bank.call("createWallet.createWallet", { authScheme: "ecdsa" });
  return [tab, { from: tab.id, to, assetId: world.assetId, amount: 1n }];
}

test("syncs and listings cause no prompt, also with a custom note waiting; one consume causes one", async () => {
  const tab = await world.fundedUser(0n, { signers: ["quiet"] });
  const from = await world.bank.call("createWallet.createWallet", { authScheme: "ecdsa" });
  await world.bank.call("tools.sendScript", from, tab.id, noteScriptOf("push.1 drop"));
  await world.bank.commit("mint.mint", { faucetId: world.assetId, targetAccountId: tab.id, amount: 5n });
  await eventually(async () => expect(await tab.read("notes.consumableNotes")).toHaveLength(2));
  for (let round = 0; round < 5; round++) {
    await tab.call("miden.sync");
    await tab.call("notes.refetch");
    await tab.call("miden.client.getConsumableNotes");
  }
  expect(await tab.read("signing.prompts")).toBe(0);
  await tab.collect(tab.id, 2);
  expect(await tab.read("signing.prompts")).toBe(1);
});

test("a signer that refuses or never answers submits nothing, and the next send works", async () => {
  const [tab, payment] = await payer("moody", { signTimeoutMs: 3000 });
  const submissions = world.rpc.count(SUBMIT);
  for (const [step, cause] of [
    [{ throws: { code: 4001 } }, { code: 4001 }],
    [{ throws: "no" }, "no"],
    [{ throwsEmpty: true }, { message: "" }],
  ]) {
    await tab.call("signing.plan", step);
    expect(await failure(tab.call("send.send", payment))).toMatchObject({ code: "SIGNER_REJECTED", cause });
  }
  for (const code of ["ABORTED", "SIGNER_TIMEOUT"]) {
    await tab.call("signing.plan", { hangs: true });
    const sending = failure(tab.call("tools.abortableSend", payment));
    await tab.shows("send", { stage: "executing", waitingOn: "signer" });
    if (code === "ABORTED") await tab.call("tools.abort");
    expect(await sending).toMatchObject({ code });
  }
  expect(world.rpc.count(SUBMIT)).toBe(submissions);
  await tab.commit("send.send", payment);
  await tab.shows("balance.amount", 99n);
});

test("disconnecting keeps reads and refuses writes, and B never shows A's data", async () => {
  const tab = await world.user({ signers: ["A", "B"] });
  await tab.call("multi.connectSigner", "A");
  await tab.shows("miden.signerAccountId", expect.stringMatching(/^0x/));
  const a = await tab.read("miden.signerAccountId");
  await world.fund(tab, a, 100n);
  await tab.call("multi.disconnectSigner");
  await tab.shows("miden", { isReady: true, signerConnected: false });
  await tab.call("miden.sync");
  await tab.shows("balance.amount", 100n);
  expect(
    await failure(tab.call("send.send", { from: a, to: a, assetId: world.assetId, amount: 1n })),
  ).toMatchObject({ code: "SIGNER_DISCONNECTED" });

  await tab.call("multi.connectSigner", "B");
  await tab.shows("accounts.accounts", [expect.not.stringContaining(a)]);
  expect(await tab.call("miden.client.storeIdentifier")).toBe("MidenClientDB_B");
  const underB = (await tab.read("seen")).filter(({ signer }) => signer === "B");
  expect(underB.length).toBeGreaterThan(1);
  expect(underB.flatMap(({ accounts }) => accounts)).not.toContain(a);
  await tab.call("multi.connectSigner", "A");
  await tab.shows("balance.amount", 100n);
});

test("the wallet adapter's own account is used, and its key signs", async () => {
  const [owner, payment] = await payer("extension");
  const address = await owner.page.evaluate(async () =>
    (await window.app.miden.client.getAccount(window.app.accounts.wallets[0].id())).bech32id(),
  );
  const tab = await world.user({ wallet: { name: "extension", address } });
  expect(await tab.read("miden")).toMatchObject({ signerConnected: false, signerAccountId: null });
  await tab.call("signer.connect");
  await tab.shows("miden.signerAccountId", owner.id);
  await tab.commit("send.send", payment);
  expect(await tab.read("signing.prompts")).toBe(1);
  await tab.call("signing.plan", { throws: { code: 4001 } });
  expect(await failure(tab.call("send.send", payment))).toMatchObject({ code: "SIGNER_REJECTED" });
  await tab.call("signer.disconnect");
  await tab.shows("miden.signerConnected", false);
  await tab.shows("balance.amount", 99n);

  // Under the adapter's own provider it is the same account, or none.
  await tab.load({ wallet: { name: "extension", address, isMidenFi: true } });
  await tab.shows("miden.signerAccountId", owner.id);
  await tab.commit("send.send", payment);
  const unused = toBech32AccountId(await world.bank.newWallet({ storageMode: "public" }), "testnet");
  await tab.load({ wallet: { name: "extension", address: unused, isMidenFi: true } });
  await tab.shows("miden", {
    signerAccountId: null,
    error: { code: "ACCOUNT_NOT_FOUND", message: expect.stringContaining("WalletAdapterSigner") },
  });
  await tab.shows("accounts.wallets", []);
});

test("a prover that answers 502: one signature, one local proof, one submission, one fallback", async ({
  onTestFinished,
}) => {
  const prover = await startRelay(null);
  onTestFinished(prover.close);
  prover.rules["*"] = faults.badGateway;
  const [tab, payment] = await payer("fallback");
  await tab.load({ config: { prover: { primary: prover.url, fallback: "local" } } });
  const submissions = world.rpc.count(SUBMIT);
  await tab.commit("send.send", payment);
  expect([
    await tab.read("signing.prompts"),
    await tab.read("workers.proofs"),
    await tab.read("fallbacks"),
  ]).toEqual([1, ["remote", "local"], 1]);
  expect([prover.calls.length, world.rpc.count(SUBMIT)]).toEqual([1, submissions + 1]);

  await tab.render({ config: { ...tab.setup.config, prover: prover.url } });
  expect(await failure(tab.call("send.send", payment))).toMatchObject({ code: "PROVER_FAILED" });
});

test.skipIf(!hasProver())(
  "a real remote prover makes a Falcon proof within the default timeout",
  async () => {
    const tab = await world.user({ config: { prover: await world.chain.startProver() } });
    await world.fund(tab, await tab.newWallet({ authScheme: "falcon" }), 5n);
    await tab.shows("balance.amount", 5n);
    expect(await tab.read("workers.proofs")).toEqual(["remote"]);
  },
);
