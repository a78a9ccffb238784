/** `miden-hooks-prover` in Chromium. */
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import { expect, inject, test } from "vitest";
import { eventually, setUpWorld } from "../browser/support/world";

const world = setUpWorld();
const fixture = (name) => readFileSync(`test/fixtures/0.17/prover/${name}`);
const INPUTS = Object.fromEntries(
  ["ecdsa", "falcon"].map((name) => [name, [...gunzipSync(fixture(`${name}.gz`))]]),
);
/** Of the proofs that an unchanged, native `miden-tx` makes with Blake3. */
const HASHES = JSON.parse(fixture("proofs.json"));
const WASM = "**/prover-*.wasm";

/** A page with no provider, and the fast prover. */
async function openPage(site, prepare) {
  const page = await world.bank.page.context().newPage();
  await prepare?.(page);
  await page.goto(inject(site));
  await page.waitForFunction(() => window.app);
  return page;
}

/** Gives the proof's bytes, or the error's fields. `window.abort()` aborts it. */
const prove = (page, inputs, threads) =>
  page.evaluate(
    ([inputs, threads]) => {
      const controller = new AbortController();
      window.abort = () => controller.abort();
      return window.app.fast
        .make({ threads })
        .prove(Array.isArray(inputs) ? new Uint8Array(inputs) : inputs, controller)
        .catch(({ name, code, message }) => ({ name, code, message }));
    },
    [inputs, threads],
  );
const hashOf = (proof) => (proof.code ? proof : createHash("sha256").update(proof).digest("hex"));
const threadsOf = (page, count) => eventually(() => expect(page.workers()).toHaveLength(count));

test("the download is at most 3.5 MB gzipped", () => {
  expect(gzipSync(readFileSync("prover/dist/prover.wasm")).length).toBeLessThan(3.5e6);
});

test.each([
  ["ecdsa", "appUrl", 4, 1],
  ["ecdsa", "isolatedUrl", 3, 3],
  ["falcon", "isolatedUrl", 2, 2],
])(
  "its %s proof at %s with %i threads asked for uses %i, and is miden-tx's to the byte",
  async (scheme, site, asked, used) => {
    const started = [];
    const page = await openPage(site, (page) => page.on("worker", (worker) => started.push(worker)));
    expect(hashOf(await prove(page, INPUTS[scheme], asked))).toBe(HASHES[scheme]);
    expect(started).toHaveLength(used);
  },
);

test("an abort stops every thread, the next proof works, and its threads end when they are not used", async () => {
  const page = await openPage("isolatedUrl");
  const proving = prove(page, INPUTS.falcon, 3);
  await threadsOf(page, 3);
  await page.evaluate(() => window.abort());
  expect(await proving).toMatchObject({ name: "ProverError", code: "ABORTED" });
  expect(await page.evaluate(() => window.app.workers.terminated)).toBe(3);
  await threadsOf(page, 0);
  expect(hashOf(await prove(page, INPUTS.ecdsa, 3))).toBe(HASHES.ecdsa);
  await threadsOf(page, 0);
});

test("damaged inputs give a typed error, and the proofs beside them work", async () => {
  const page = await openPage("isolatedUrl");
  const { ecdsa } = INPUTS;
  const flipped = (at) => ecdsa.with(at, ecdsa[at] ^ 0x55);
  const damaged = [null, "text", [], ecdsa.slice(0, 5000), Array(4096).fill(255), flipped(3), flipped(20)];
  const outcomes = await Promise.all([...damaged, ecdsa].map((inputs) => prove(page, inputs, 2)));
  expect(hashOf(outcomes.pop())).toBe(HASHES.ecdsa);
  const error = {
    name: "ProverError",
    code: "INVALID_ARGUMENT",
    message: expect.stringMatching(/^inputs: /),
  };
  expect(outcomes).toEqual(damaged.map(() => error));
});

test.each([0, 1.5, "2", 65, NaN])("%o threads are refused", async (threads) => {
  const page = await openPage("appUrl");
  await expect(prove(page, [], threads)).rejects.toThrow("threads: ");
});

const TOKEN = { tokenSymbol: "GEM", decimals: 0, maxSupply: 1000n, authScheme: "ecdsa" };

/** A tab whose provider has the fast prover, and a function that has it mint and says who proved. */
async function openMinter(prepare) {
  const tab = await world.open(world.bank.page.context(), { config: { rpcUrl: "sandbox", prover: "fast" } });
  await prepare(tab.page);
  await tab.load();
  const [faucetId, targetAccountId] = [
    await tab.call("createFaucet.createFaucet", TOKEN),
    await tab.newWallet(),
  ];
  async function mint() {
    await tab.commit("mint.mint", { faucetId, targetAccountId, amount: 1n });
    const { error } = await tab.call("fast.status");
    return [await tab.read("workers.proofs"), await tab.read("fallbacks"), error?.code];
  }
  return Object.assign(tab, { mint });
}

test("a provider downloads it once, when the page is idle, and keeps no thread before a transaction", async () => {
  const asked = [];
  const tab = await openMinter(async (page) => {
    page.on("request", (request) => /prover-.*wasm/.test(request.url()) && asked.push(request.url()));
    await page.addInitScript(() => (window.requestIdleCallback = (work) => (window.becomeIdle = work)));
  });
  await tab.page.waitForFunction(() => window.becomeIdle);
  expect(asked).toEqual([]);
  const rehearsal = tab.page
    .waitForEvent("worker")
    .then((worker) => worker.waitForEvent("close", { timeout: 0 }));
  await tab.page.evaluate(() => window.becomeIdle());
  await rehearsal;
  await tab.call("miden.sync");
  expect([await tab.mint(), asked.length]).toEqual([[["fast"], 0, undefined], 1]);
});

test("without SIMD the SDK's prover takes over, and the app is told", async () => {
  const tab = await openMinter((page) => page.addInitScript(() => (WebAssembly.validate = () => false)));
  expect(await tab.mint()).toEqual([["fast", "local"], 1, "UNSUPPORTED"]);
});

test("after a failed download the SDK's prover takes over, until a download works", async () => {
  const tab = await openMinter((page) =>
    page.route(WASM, (route) => route.fulfill({ body: "<!doctype html>" })),
  );
  expect(await tab.mint()).toEqual([["fast", "local"], 1, "WORKER_FAILED"]);
  await tab.page.unroute(WASM);
  expect(await tab.mint()).toEqual([["fast", "local", "fast"], 1, undefined]);
});

test("a worker that does not load gives a typed error", async () => {
  const page = await openPage("appUrl", (page) => page.route("**/worker-*.js", (route) => route.abort()));
  expect(await prove(page, INPUTS.ecdsa)).toMatchObject({ name: "ProverError", code: "WORKER_FAILED" });
});
