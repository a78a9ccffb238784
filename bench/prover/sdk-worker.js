/** One entry of the SDK in a worker. It takes calls of the form `[name, argument]`. */
import { execute, inputsOf, openClient } from "./transactions.js";

let sdk, client, memory;

const { instantiateStreaming } = WebAssembly;
WebAssembly.instantiateStreaming = async (source, imports) => {
  const made = await instantiateStreaming(source, imports);
  memory = made.instance.exports.memory;
  return made;
};

const calls = {
  async load({ entry, threads }) {
    sdk = await import(`/sdk/${entry}/eager.js`);
    if (threads) await sdk.initThreadPool(threads);
    client = await openClient(sdk);
  },
  async execute(shape) {
    const result = await execute(sdk, client, shape);
    return { result: result.serialize(), inputs: await inputsOf(sdk, client, result) };
  },
  async prove(result) {
    const parsed = sdk.TransactionResult.deserialize(result);
    const start = performance.now();
    await client.proveTransaction(parsed, sdk.TransactionProver.newLocalProver());
    return { ms: performance.now() - start, bytes: memory.buffer.byteLength };
  },
};

self.onmessage = ({ data: [name, argument] }) =>
  calls[name](argument).then(
    (value) => postMessage({ value }),
    (error) => postMessage({ error: String(error) }),
  );
// A prover that has run out of memory leaves its promise open.
self.onerror = (error) => postMessage({ error: String(error) });
