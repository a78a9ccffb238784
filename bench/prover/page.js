/** The provers of one page, each in workers of its own. */
import { fastProver } from "/prover/index.js";

const entries = new Map();

function call(worker, name, argument) {
  return new Promise((resolve, reject) => {
    worker.onmessage = ({ data }) => (data.error ? reject(new Error(data.error)) : resolve(data.value));
    worker.postMessage([name, argument]);
  });
}

async function sdkWorker(entry) {
  if (!entries.has(entry)) {
    const worker = new Worker(new URL("./sdk-worker.js", import.meta.url), { type: "module" });
    await call(worker, "load", { entry, threads: entry === "mt" && 2 });
    entries.set(entry, worker);
  }
  return entries.get(entry);
}

let transaction;

export async function execute(shape) {
  transaction = await call(await sdkWorker("st"), "execute", shape);
  return transaction.inputs;
}

export const proveWithSdk = async (entry) => call(await sdkWorker(entry), "prove", transaction.result);

export async function proveFast(threads) {
  const start = performance.now();
  await fastProver({ threads }).prove(transaction.inputs);
  return { ms: performance.now() - start };
}
