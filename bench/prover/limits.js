/** `node bench/prover/limits.js <fast|sdk> <made|consumed> <ecdsa|falcon> <notes…>`: the same as `bench/limits.js`, on SDK 0.17. */
import { openProvers } from "./harness.js";

const [prover, kind, scheme, ...counts] = process.argv.slice(2);
const page = await openProvers();
for (const count of counts) {
  await page.execute({ scheme, made: 0, [kind]: Number(count) });
  const outcome = await (prover === "fast" ? page.proveFast(2) : page.proveWithSdk("st")).then(
    ({ ms, bytes }) => `proved, ${(ms / 1000).toFixed(1)} s, ${Math.round(bytes / 2 ** 20)} MiB`,
    (error) => error.message.split("\n")[0],
  );
  console.log(`${kind} ${scheme} ${count}: ${outcome}`);
}
await page.close();
