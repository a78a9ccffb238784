/** A fee token with transfer policies, 3 s blocks and the allowlist. */
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { SUBMIT } from "../../browser/support/relay";
import { failure, setUpWorld } from "../../browser/support/world";

const world = setUpWorld();
const miden = (amount) => ({ assetId: world.tokens.MIDEN, amount });

async function waitForBlocks(count) {
  const height = async () => {
    await world.bank.call("miden.sync");
    return world.bank.read("sync.syncHeight");
  };
  for (const start = await height(); (await height()) < start + count;) await sleep(3000);
}

test("a new wallet needs an invitation, and with one it takes a claim that pays its own fee", async () => {
  const { code } = await world.bank.commit("createClaim.createClaim", {
    from: world.teller,
    ...miden(3000n),
  });
  const tab = await world.newUser({ code, assetId: world.tokens.MIDEN, config: { invitation: undefined } });
  await tab.shows("claim.status", "open");
  const submitted = world.rpc.count(SUBMIT);
  for (const invitation of [undefined, "wrongSecret0"]) {
    await tab.render({ config: { ...tab.setup.config, invitation } });
    const error = await failure(tab.call("claim.claim", { accountId: tab.id }));
    expect(error).toMatchObject({ code: "NOT_REGISTERED", outcome: "unpaid" });
    expect(JSON.stringify(error)).not.toContain("wrongSecret0");
  }
  expect([await tab.read("workers.proofs"), world.rpc.count(SUBMIT)]).toEqual([[], submitted]);

  await tab.render({ config: { ...tab.setup.config, invitation: world.chain.invite(1)[0] } });
  const { fee } = await tab.commit("claim.claim", { accountId: tab.id });
  await tab.shows("balance.amount", 3000n - fee);
  await tab.shows("activity.entries", [{ fee, assetsOut: [] }]);

  // That code is used up, so nothing is paid to any further account.
  const other = await tab.call("createWallet.createWallet", { authScheme: "ecdsa" });
  for (const [path, options] of [
    ["session.initialize"],
    ["send.send", { from: tab.id, to: other, ...miden(1n) }],
    ["transfer.transfer", { from: tab.id, to: other, ...miden(1n) }],
    ["deploy.deploy", { wallet: true, feeFunding: { from: tab.id, amount: 1000n } }],
  ])
    expect(await failure(tab.call(path, options)), path).toMatchObject({ code: "NOT_REGISTERED" });
  expect(world.rpc.count(SUBMIT)).toBe(submitted + 1);
  await tab.shows("balance.amount", 3000n - fee);
});

test("a feeFaucetId that is not the chain's is refused", async () => {
  const tab = await world.emptyProfile({ config: { feeFaucetId: world.tokens.GOLD } }, { ready: false });
  await tab.shows("miden.error", { code: "CHAIN_MISMATCH", field: "feeFaucetId" });
  await tab.load({ config: { feeFaucetId: world.tokens.MIDEN } });
  await tab.call("miden.sync");
});

test("a faucet is funded and mints, and a stranger's script is tried although that needs the node", async () => {
  const tab = await world.fundedUser(0n);
  const faucetId = await tab.call("createFaucet.createFaucet", {
    tokenSymbol: "SILVER",
    tokenName: "Sterling silver",
    maxSupply: 100n,
    storageMode: "public",
    authScheme: "ecdsa",
  });
  const minting = { faucetId, targetAccountId: tab.id, amount: 9n };
  expect(await failure(tab.call("mint.mint", minting))).toMatchObject({ code: "INSUFFICIENT_BALANCE" });
  await world.fund(tab, faucetId, 0n);
  expect(await tab.commit("mint.mint", minting)).toMatchObject({ feeAssetId: world.tokens.MIDEN });
  await tab.shows("notes.consumableNoteSummaries", [{ assets: [{ amount: 9n, symbol: "SILVER" }] }]);

  await world.bank.commit("tools.sendBearerNote", { from: world.teller, to: tab.id, ...miden(5n) });
  await tab.shows("notes.consumableNoteSummaries", [{}, { assets: [{ amount: 5n }] }]);
  await tab.collect(tab.id, 2);
  await tab.render({ assetId: faucetId });
  await tab.shows("balance.amount", 9n);
});

test("a proof that cannot be in time is made once, and a store that is older than the node's memory still pays", async () => {
  const [slow, idle] = [await world.fundedUser(10n), await world.fundedUser(10n)];
  await idle.load({ config: { autoSyncInterval: 0 } });
  await idle.call("miden.sync");
  const payment = ({ id }) => ({ from: id, to: world.teller, assetId: world.assetId, amount: 1n });
  const [submitted, proved] = [world.rpc.count(SUBMIT), (await slow.read("workers.proofs")).length];
  await slow.call("inject", { operation: "prove", hold: true });
  const sending = failure(slow.call("send.send", payment(slow)));
  await slow.shows("workers.faultReached", true);
  await waitForBlocks(22);
  await slow.call("workers.release");
  expect(await sending).toMatchObject({
    code: "TRANSACTION_EXPIRED",
    outcome: "unpaid",
    message: expect.stringMatching(/20 blocks.*proof took.*config\.prover/),
  });
  expect(await slow.read("workers.proofs")).toHaveLength(proved + 1);
  expect(world.rpc.count(SUBMIT)).toBe(submitted);
  await slow.shows("balance.amount", 10n);

  await waitForBlocks(25);
  expect((await idle.call("tools.simulateSend", { ...payment(idle), skipSync: true })).fee).toBeGreaterThan(
    0n,
  );
  await idle.commit("send.send", { ...payment(idle), skipSync: true });
  await idle.shows("balance.amount", 9n);

  await world.chain.stopNode();
  const error = await failure(idle.call("tools.simulateSend", { ...payment(idle), skipSync: true }));
  expect(error).toMatchObject({ code: "NODE_UNREACHABLE" });
});
