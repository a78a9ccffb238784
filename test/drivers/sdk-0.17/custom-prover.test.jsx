/** A prover of the app's own. It answers with the sandbox's stand-in proofs, which cost no time. */
import * as core from "miden-hooks/core";
import { beforeEach, expect, test, vi } from "vitest";
import {
  alice,
  balance,
  carol,
  closeAll,
  eventually,
  failure,
  gold,
  mount,
  open,
  pay,
  sdk,
  steps,
} from "../../unit/support/app";

const DAY_MS = 24 * 60 * 60_000;
/** Who was asked for a proof, and the stand-in proof of the last transaction. */
let asked, standIn;

beforeEach(() => {
  asked = [];
  const { prove } = steps;
  vi.spyOn(steps, "prove").mockImplementation(async function (executed, prover, signal) {
    asked.push(prover.name ?? prover.url ?? prover);
    const proof = await prove.call(this, executed, "local", signal, true);
    standIn = { bytes: proof.bytes, result: executed.result };
    return prover.prove ? prove.call(this, executed, prover, signal, false) : proof;
  });
});

const mine = (more) => ({ name: "mine", prove: vi.fn(async () => standIn.bytes), ...more });
const broken = (more) => mine({ prove: () => Promise.reject(new Error("no power")), ...more });

test("it gets the transaction's inputs, and its proof is sent", async () => {
  const prover = mine({ preload: vi.fn(), warmUp: vi.fn() });
  const miden = await open({ prover });
  expect([prover.preload.mock.calls.length > 0, prover.warmUp.mock.calls.length]).toEqual([true, 0]);
  const stages = [];
  await core.send(miden, pay(7n, { onStage: (stage) => stages.push(stage) }));
  const [[inputs, { signal }]] = prover.prove.mock.calls;
  // A serialized result starts with its inputs, whose maps come in any order.
  expect(inputs.length / standIn.result.length).toBeCloseTo(1, 1);
  expect(Buffer.compare(inputs.subarray(0, 1000), standIn.result.subarray(0, 1000))).toBe(0);
  expect([signal.aborted, prover.warmUp.mock.calls.length, await balance(miden)]).toEqual([false, 1, 93n]);
  expect(stages.slice(0, 3)).toEqual(["executing", "proving", "submitting"]);
});

test("a class's methods keep their object", async () => {
  class Prover {
    name = "mine";
    self = this;
    #calls = 0;
    async prove() {
      this.#calls++;
      return standIn.bytes;
    }
    calls = () => this.#calls;
  }
  const prover = new Prover();
  const { miden } = await mount(() => ({}), { config: { prover } });
  const request = await miden.client.newSendTransactionRequest(
    ...[alice, carol, gold].map((id) => sdk.AccountId.fromHex(id)),
    sdk.NoteType.Public,
    1n,
  );
  await miden.client.submitNewTransactionWithProver(sdk.AccountId.fromHex(alice), request, miden.prover);
  expect(prover.calls()).toBe(1);
});

test.each([
  ["rejects", () => Promise.reject(new Error("no power")), "no power"],
  ["throws", () => JSON.parse("{"), "JSON"],
  ["gives text", async () => "proof", "did not give a Uint8Array"],
  ["gives half a proof", async () => standIn.bytes.slice(0, 50), "The proof failed"],
  ["never answers", () => new Promise(() => {}), "did not answer in 200 ms"],
])("one that %s fails the call and changes nothing, or gives way to the fallback", async (_, prove, text) => {
  const config = { prover: mine({ prove }), proverTimeoutMs: 200 };
  const miden = await open(config);
  expect(await failure(core.send(miden, pay(7n)))).toMatchObject({
    code: "PROVER_FAILED",
    outcome: "unpaid",
    message: expect.stringContaining(text),
  });
  expect(await balance(miden)).toBe(100n);

  const [onFallback, execute] = [vi.fn(), vi.spyOn(steps, "execute")];
  const second = await open({ ...config, prover: { primary: config.prover, fallback: "local", onFallback } });
  await core.send(second, pay(7n));
  expect([asked, onFallback.mock.calls.length, execute.mock.calls.length]).toEqual([
    ["mine", "mine", "local"],
    1,
    1,
  ]);
  expect(await balance(second)).toBe(93n);
});

test("a proof of another transaction is not sent", async () => {
  let first;
  const miden = await open({ prover: mine({ prove: async () => (first ??= standIn.bytes) }) });
  await core.send(miden, pay(7n));
  expect(await failure(core.send(miden, pay(8n)))).toMatchObject({
    code: "PROVER_FAILED",
    message: expect.stringContaining("another transaction"),
  });
  expect(await balance(miden)).toBe(93n);
});

test("an abort reaches it, and ends the call although it goes on", async () => {
  const [prover, controller] = [mine({ prove: vi.fn(() => new Promise(() => {})) }), new AbortController()];
  const miden = await open({ prover: { primary: prover, fallback: "local" } });
  const sending = failure(core.send(miden, pay(7n, { signal: controller.signal })));
  await eventually(() => expect(prover.prove).toHaveBeenCalled());
  controller.abort();
  expect(await sending).toMatchObject({ code: "ABORTED", outcome: "unpaid" });
  expect([prover.prove.mock.calls[0][1].signal.aborted, asked]).toEqual([true, ["mine"]]);
});

test("the SDK's prover stands behind one in the browser, unless the app says no", async () => {
  const primary = broken({ inBrowser: true });
  await core.send(await open({ prover: primary }), pay(7n));
  expect(asked).toEqual(["mine", "local"]);
  const strict = await open({ prover: { primary, disableFallback: () => true } });
  expect(await failure(core.send(strict, pay(7n)))).toMatchObject({ code: "PROVER_FAILED" });
});

test("only one in the browser has the browser's limit on notes", async () => {
  const recipients = Array(400).fill({ to: carol, amount: 1n });
  const sendMany = async (prover) =>
    (await failure(core.sendMany(await open({ prover }), { from: alice, assetId: gold, recipients }))).code;
  expect(await sendMany(mine({ inBrowser: true }))).toBe("TRANSACTION_TOO_LARGE");
  expect(await sendMany(mine())).toBe("INSUFFICIENT_BALANCE");
});

test.each([
  [{ name: "mine", prove: 1 }, "prover"],
  [{ name: "mine" }, "prover"],
  [{ primary: { prove() {} } }, "prover.primary"],
])("%o is refused", async (prover, field) => {
  expect(await failure(open({ prover }))).toMatchObject({ code: "INVALID_ARGUMENT", field });
});

/** A runtime whose chain has a mempool, as far as a refusal is concerned. */
async function openOnNode(prover) {
  const miden = await open({ prover });
  (await miden.ready()).chain.facts.hasMempool = true;
  return miden;
}

/** The node refuses the proofs that `isRefused` picks, in its own words. */
function refuse(isRefused, reason = "Invalid proof for transaction 0x1: unsupported hash function") {
  const { submit } = steps;
  return vi.spyOn(steps, "submit").mockImplementation(function (executed, proof) {
    if (!isRefused(proof)) return submit.call(this, executed, proof);
    return Promise.reject(new Error(`invalid request parameters: ${reason}`));
  });
}

test("a proof that the node refuses is made again by the SDK, for one signature and one payment, and a reload remembers", async () => {
  const [onFallback, execute] = [vi.fn(), vi.spyOn(steps, "execute")];
  const config = { primary: mine({ preload: vi.fn() }), onFallback };
  const submit = refuse(({ prover }) => prover.name);
  const miden = await openOnNode(config);
  const { txId } = await core.send(miden, pay(7n));
  expect(submit.mock.calls.map(([, proof]) => proof.transactionId)).toEqual([txId, txId]);
  expect([asked, execute.mock.calls.length, onFallback.mock.calls.length]).toEqual([["mine", "local"], 1, 1]);
  expect(await balance(miden)).toBe(93n);

  await closeAll();
  config.primary.preload.mockClear();
  const reloaded = await open({ prover: config });
  await core.send(reloaded, pay(1n));
  expect([asked.slice(2), config.primary.preload.mock.calls]).toEqual([["local"], []]);

  submit.mockRestore();
  await core.send(await open({ prover: mine({ name: "another" }) }), pay(1n));
  vi.setSystemTime(Date.now() + 31 * DAY_MS);
  await core.send(reloaded, pay(1n));
  expect(asked.slice(3)).toEqual(["another", "mine"]);
});

test.each([
  ["for another reason", "the account's state is stale", ["mine"]],
  ["with either proof", undefined, ["mine", "local"]],
])("a transaction that the node refuses %s is not held against the prover", async (_, reason, provers) => {
  const submit = refuse(() => true, reason);
  const miden = await openOnNode(mine());
  const sending = failure(core.send(miden, pay(7n)));
  await eventually(() => expect(submit).toHaveBeenCalledTimes(provers.length));
  await core.mine(miden, 100);
  expect(await sending).toMatchObject({ code: "TRANSACTION_REFUSED" });
  expect([asked, await balance(miden)]).toEqual([provers, 100n]);
  submit.mockRestore();
  await core.send(miden, pay(7n));
  expect(asked.at(-1)).toBe("mine");
});
