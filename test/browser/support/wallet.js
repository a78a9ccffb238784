export const SILENT = { privateDataPermission: "AUTO", allowedPrivateData: 3 };

/** A tab that is connected to a stand-in wallet, whose account has been minted 100. */
export async function connectWallet(
  world,
  storageMode,
  props,
  { config, walletTransport = world.transport.url } = {},
) {
  const standIn = {
    config: { rpcUrl: world.chain.rpcUrl, noteTransportUrl: walletTransport, prover: world.prover },
    account: { storageMode, authScheme: "ecdsa" },
  };
  const tab = await world.user({ config, wallet: { standIn, props: { autoConnect: true, ...props } } });
  tab.id = await tab.read("standIn.wallet.accountId");
  await world.bank.commit("mint.mint", {
    faucetId: world.assetId,
    targetAccountId: tab.id,
    amount: 100n,
    noteType: storageMode,
  });
  await tab.call("signer.connect");
  await tab.render({ accountId: tab.id });
  await tab.shows("miden", { signerAccountId: tab.id, error: null });
  tab.prompts = async () => (await tab.read("standIn.wallet.prompts")).slice(1);
  return tab;
}
