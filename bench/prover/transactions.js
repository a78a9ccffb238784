/** Executed transactions for the provers to compare, made with SDK 0.17 alone. */
const SCHEMES = { ecdsa: 1, falcon: 2 };

export async function openClient(sdk) {
  const client = new sdk.WebClient();
  await client.createMockClient();
  return client;
}

/** A private wallet that has transacted before makes and consumes that many private payments. */
export async function execute(sdk, client, { scheme, made = 1, consumed = 0 }) {
  const mode = () => sdk.AccountStorageMode.private();
  const newId = async () => (await client.newWallet(mode(), SCHEMES[scheme], undefined, true)).id();
  const faucet = await client.newFaucet(mode(), false, "Gold", "GOLD", 0, 10n ** 9n, SCHEMES.ecdsa, true);
  const [payer, payee] = [await newId(), await newId()];
  const payments = (count, to, amount = 1n) =>
    Array.from({ length: count }, () => {
      const assets = new sdk.NoteAssets([new sdk.FungibleAsset(faucet.id(), amount)]);
      return sdk.Note.createP2IDNote(payer, to, assets, sdk.NoteType.Private, new sdk.NoteAttachment());
    });
  // A proof does not need its input notes to exist.
  const run = (inputs, outputs) => {
    const request = new sdk.TransactionRequestBuilder()
      .withInputNotes(new sdk.NoteAndArgsArray(inputs.map((note) => new sdk.NoteAndArgs(note))))
      .withOwnOutputNotes(new sdk.NoteArray(outputs));
    return client.executeTransaction(payer, request.build());
  };
  await client.applyTransaction(await run(payments(1, payer, 1_000_000n), []), 0);
  return run(payments(consumed, payer), payments(made, payee));
}

/** What the SDK hands to a prover. */
export async function inputsOf(sdk, client, result) {
  let inputs;
  const keep = sdk.TransactionProver.newCallbackProver((bytes) => void (inputs = bytes));
  await client.proveTransaction(result, keep).catch((error) => inputs ?? Promise.reject(error));
  return inputs;
}
