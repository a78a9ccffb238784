/** `node bench/limits.js <send|consume> <ecdsa|falcon> <notes>`: whether the SDK's own prover manages one transaction. */
import { createMiden } from "../dist/core.js";
import { seedSandbox } from "../dist/testing.js";

const [kind, scheme, count] = process.argv.slice(2);
const report = console.log;
console.log = console.error = () => {};
const { faucetId } = await seedSandbox({ balances: [] });
const sdk = await import("@miden-sdk/miden-sdk");
const { client } = await createMiden({ rpcUrl: "sandbox", autoSyncInterval: 0 }).ready();
const newId = async () =>
  (await client.newWallet(sdk.AccountStorageMode.private(), true, scheme === "ecdsa" ? 1 : 0)).id();
const [payer, payee] = [await newId(), await newId()];
const payment = (to, amount) =>
  sdk.Note.createP2IDNote(
    payer,
    to,
    new sdk.NoteAssets([new sdk.FungibleAsset(sdk.AccountId.fromHex(faucetId), amount)]),
    sdk.NoteType.Private,
    new sdk.NoteAttachment(),
  );
const many = (make) => Array.from({ length: Number(count) }, make);

// A proof does not need its input notes to exist, so one such note funds the payments.
const inputs = kind === "send" ? [payment(payer, 1_000_000n)] : many(() => payment(payer, 1n));
const builder = new sdk.TransactionRequestBuilder().withInputNotes(
  new sdk.NoteAndArgsArray(inputs.map((note) => new sdk.NoteAndArgs(note))),
);
const outputs = () => new sdk.OutputNoteArray(many(() => sdk.OutputNote.full(payment(payee, 1n))));
const request = (kind === "send" ? builder.withOwnOutputNotes(outputs()) : builder).build();
const result = await client.executeTransaction(payer, request);

const start = performance.now();
function end(outcome) {
  const [seconds, memory] = [(performance.now() - start) / 1000, sdk.initSync().memory.buffer.byteLength];
  report(
    `${kind} ${scheme} ${count}: ${outcome}, ${seconds.toFixed(1)} s, ${Math.round(memory / 2 ** 20)} MiB`,
  );
  process.exit();
}
process.on("uncaughtException", () => end("crashed"));
await client.proveTransaction(result).then(
  () => end("proved"),
  () => end("crashed"),
);
