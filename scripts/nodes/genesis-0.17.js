/** Writes the accounts that a 0.17 genesis needs into a folder: the fee's faucet, and a wallet that holds its token. */
import "fake-indexeddb/auto";
import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { SDK_FOLDER } from "../choice.js";

globalThis.fetch = async (url) =>
  new Response(readFileSync(new URL(url)), { headers: { "content-type": "application/wasm" } });
const sdk = await import(pathToFileURL(join(SDK_FOLDER, "dist/st/eager.js")));

const ECDSA = 1;
const client = new sdk.WebClient();
await client.createMockClient();
await client.syncChainImpl();

async function transact(account, request) {
  const result = await client.executeTransaction(account.id(), await request);
  await client.applyTransaction(
    result,
    await client.submitProvenTransaction(await client.proveTransaction(result), result),
  );
  await client.proveBlock();
  await client.syncChainImpl();
  return result.executedTransaction().userOutputNotes();
}

const funding = await client.newWallet(sdk.AccountStorageMode.public(), ECDSA);
const faucet = await client.newFaucet(
  sdk.AccountStorageMode.public(),
  false,
  "Miden",
  "MIDEN",
  0,
  100_000_000n,
  ECDSA,
);
const [note] = await transact(
  faucet,
  client.newMintTransactionRequest(funding.id(), faucet.id(), sdk.NoteType.Public, 999_000n),
);
await transact(funding, client.newConsumeTransactionRequest([note.intoFull()], funding.id()));

// Several chains may start at once, and none may see half the files.
const [folder, draft] = [process.argv[2], `${process.argv[2]}.${process.pid}`];
mkdirSync(draft, { recursive: true });
for (const [name, account] of Object.entries({ faucet, funding }))
  writeFileSync(join(draft, `${name}.mac`), (await client.exportAccountFile(account.id())).serialize());
try {
  renameSync(draft, folder);
} catch (error) {
  if (error.code !== "ENOTEMPTY") throw error;
}
process.exit();
