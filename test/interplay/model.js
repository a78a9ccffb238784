/** The commands and the checks of the model-based test on the sandbox. */
import fc from "fast-check";
import * as core from "miden-hooks/core";
import { expect, vi } from "vitest";
import { LINE } from "../drivers";
import { memoryStorage, storageFaults } from "../memory-storage";
import { newDevice, saved } from "./recovery-support";
import {
  alice,
  backupWithoutChain,
  balance,
  bob,
  carol,
  closeAll,
  consumableIds,
  gem,
  gold,
  offer,
  open,
  pay,
  reloadAt,
  sdk,
  SESSION,
  sessionOf,
  steps,
  STORE,
} from "./support";

const TOTAL = 100n;
const SECRET = { password: "correct horse battery" };
const EXPECTED =
  /^(OK|CUT_OFF|ABORTED|STORAGE_FAILED|SUBMISSION_UNKNOWN|NODE_UNREACHABLE|TRANSACTION_DISCARDED|FUNDING_FAILED|NOTE_ALREADY_CONSUMED|RECOVERY_FAILED)$/;
const sum = (amounts) => amounts.reduce((total, amount) => total + amount, 0n);

/** On 0.17 the app has a prover of its own. Every prover's proof is the sandbox's stand-in. */
const CONFIG = LINE === "0.17" ? { prover: { name: "own", prove() {} } } : {};

/** Every other run has a phrase and a continuous backup. */
export async function setUp(hasRecovery) {
  const storage = memoryStorage();
  const config = hasRecovery ? { ...CONFIG, recovery: { storage } } : CONFIG;
  const miden = await open(config);
  const model = {
    miden,
    config,
    storage,
    phrase: hasRecovery && (await core.createRecoveryPhrase(miden)),
    deeds: [],
    codes: [],
    /** The first note of each order, and whether a call fills it. */
    orders: new Map(),
    requests: [],
    /** The amounts that Carol has paid back. */
    refunds: [],
    backups: [],
    amounts: 0n,
    taken: [],
    fault: null,
  };
  const { prove, submit } = steps;
  vi.spyOn(steps, "prove").mockImplementation(function (executed, _prover, signal) {
    return prove.call(this, executed, "local", signal, true);
  });
  // Every note of a run has an amount of its own, so what the chain has taken tells which calls have paid.
  vi.spyOn(steps, "submit").mockImplementation(async function (outcome, proof) {
    const fault = model.fault;
    model.fault = null;
    if (fault === "request") throw new Error("js api error");
    // Only a chain with a mempool refuses.
    const backend = await model.miden.ready();
    const { facts } = backend.chain;
    if (fault === "proof" && proof.prover.name) {
      facts.hasMempool = true;
      throw new Error("invalid request parameters: Invalid proof");
    }
    const take = () => submit.call(this, outcome, proof).finally(() => (facts.hasMempool = false));
    // A second proof comes outside the store's lock, and the chain must not lose its mempool in the middle of a sync.
    const height = await (facts.hasMempool ? backend.lock("store", take) : take());
    model.taken.push(...amountsIn(outcome, alice));
    model.refunds.push(...amountsIn(outcome, carol));
    if (fault === "reply") throw new Error("js api error");
    return height;
  });
  model.backups.push(await backupWithoutChain());
  return model;
}

function amountsIn({ result }, payer) {
  const executed = sdk.TransactionResult.deserialize(result).executedTransaction();
  const notes = executed.accountId().toString() === payer ? executed.outputNotes().notes() : [];
  return notes.map((note) => note.assets().fungibleAssets()[0].amount());
}

async function reload(model) {
  await closeAll();
  model.miden = await open(model.config);
  if (model.isProtected) await core.unlockVault(model.miden, SECRET);
}

/** Which account is active is a matter of one device. */
async function loseDevice(model) {
  model.miden = await newDevice(model.config);
  model.storage.fault = model.active = null;
  model.wasLost = true;
  if (model.isProtected) await core.protectVault(model.miden, SECRET);
  expect(await core.recoverFromPhrase(model.miden, model.phrase)).toMatchObject({ behindAccountIds: [] });
}

/** Makes a call, and notes what it was told and whether it had then paid. */
async function attempt(model, deed, fault, more) {
  const call = () => deed.run(model.miden, more);
  let told = { code: "CUT_OFF", outcome: "unknown" };
  const [mishap, how, step] = fault.split(" ");
  if (mishap === "storage") model.storage.fault = storageFaults[how];
  if (mishap === "lose" && model.phrase) {
    await saved(model.miden);
    await reloadAt(step, call, {
      orEnd: true,
      once: async () => void (model.storage.fault = storageFaults.down),
    });
    await loseDevice(model);
  } else if (how === "at") {
    await reloadAt(step, call, { orEnd: true });
    await reload(model);
  } else {
    const failing = fault === "apply" && vi.spyOn(steps, "apply").mockRejectedValueOnce("QuotaExceededError");
    model.fault = fault;
    told = await call().then(
      (result) => {
        if (result?.code) model.codes.push(result.code);
        if (result?.orderId) model.orders.set(result.noteId, model.orders.get(result.noteId) ?? false);
        return { code: "OK", outcome: "paid" };
      },
      (error) => error,
    );
    model.fault = model.storage.fault = null;
    if (failing) failing.mockRestore();
  }
  const context = `${deed.name} was told ${told.code} (${told.outcome}): ${told.message}`;
  expect(told.code, context).toMatch(EXPECTED);
  if (told.outcome !== "unknown" && deed.makes.length > 0)
    expect(model.taken.includes(deed.makes[0]), context).toBe(told.outcome !== "unpaid");
  deed.isDone ||= told.code === "OK";
}

const pick = fc.nat(9);
const fault = fc.constantFrom(
  "none",
  "none",
  "request",
  "reply",
  "proof",
  "apply",
  "reload at prove",
  "reload at apply",
  "reload at submit",
  "lose at apply",
  "lose at submit",
  "storage down",
  "storage lostReply",
);

const command = (name, fields, run, check = () => true) =>
  fc.record(fields).map((terms) => ({
    check,
    run: (model) => run(model, terms),
    toString: () => `${name}(${JSON.stringify(terms)})`,
  }));

/** `describe` gives the action, its options, and the amounts that the chain shows once it has paid. */
const keyed = (name, fields, describe, check) =>
  command(
    name,
    { fault, ...fields },
    (model, terms) => {
      const [action, options, ...makes] = describe({ ...terms, model, next: () => ++model.amounts });
      const idempotencyKey = `${name} ${model.deeds.length}`;
      const run = (miden, more) => action(miden, { ...options, idempotencyKey, ...more });
      model.deeds.push({ name: idempotencyKey, run, makes });
      return attempt(model, model.deeds.at(-1), terms.fault);
    },
    // The amounts up to 11 add up to less than Alice has.
    (model) => model.amounts < 10n && (check?.(model) ?? true),
  );

const noteType = fc.constantFrom("public", "private");
const paying = (action, options) => [action, options, options.amount];

const send = keyed("send", { noteType }, ({ next, noteType }) =>
  paying(core.send, pay(next(), { noteType })),
);
const transfer = keyed("transfer", { noteType }, ({ next, noteType }) =>
  paying(core.internalTransfer, pay(next(), { to: bob, noteType })),
);
const createClaim = keyed("createClaim", {}, ({ next }) =>
  paying(core.createClaim, { from: alice, assetId: gold, amount: next() }),
);
const batch = keyed("batch", {}, ({ next }) => {
  const send = ["private", "public"].map((noteType) => ({
    to: carol,
    assetId: gold,
    amount: next(),
    noteType,
  }));
  return [core.batch, { accountId: alice, send }, ...send.map(({ amount }) => amount)];
});
const claim = keyed(
  "claim",
  {},
  ({ model }) => {
    const code = model.codes.pop();
    model.claimed = [...(model.claimed ?? []), code];
    return [(miden, options) => core.claim(miden, code, options), { accountId: bob }];
  },
  ({ codes, claimed }) => codes.length > 0 && !claimed?.includes(codes.at(-1)),
);

/** Bob pays this many GEM for 1 GOLD of an order. */
const PRICE = 2n;
const createOrder = keyed(
  "createOrder",
  { noteType },
  ({ next, noteType }) => {
    const amount = next();
    return [core.pswapCreate, offer(amount, amount * PRICE, { noteType, paybackNoteType: noteType }), amount];
  },
  () => LINE === "0.17",
);
const unfilled = ({ orders }) => [...orders].find(([, isFilled]) => !isFilled)?.[0];
const fillOrder = keyed(
  "fillOrder",
  {},
  ({ model }) => {
    const note = unfilled(model);
    model.orders.set(note, true);
    return [core.pswapConsume, { accountId: bob, note, fillAmount: PRICE }];
  },
  (model) => !!unfilled(model),
);

/** These two have keys of their own. */
const payRequest = command(
  "payRequest",
  { fault, isCollected: fc.boolean() },
  async (model, { fault, isCollected }) => {
    const amount = ++model.amounts;
    const { uri } = await core.createPaymentRequest(model.miden, { to: carol, assetId: gold, amount });
    model.requests.push({ uri, amount });
    const run = (miden, more) => core.pay(miden, uri, { from: alice, ...more });
    model.deeds.push({ name: `pay ${amount}`, run, makes: [amount] });
    await attempt(model, model.deeds.at(-1), fault);
    if (isCollected) await collectFor(model, { fault: "none" });
  },
  ({ amounts }) => amounts < 10n,
);
const refund = command(
  "refund",
  { pick, fault },
  async (model, { pick, fault }) => {
    const { payments } = await core.getPayments(model.miden, { accountId: carol, status: "settled" });
    if (payments.length === 0) return;
    const { noteId } = payments[pick % payments.length];
    const run = (miden, more) => core.refund(miden, { accountId: carol, noteId, ...more });
    model.deeds.push({ name: `refund ${noteId}`, run, makes: [] });
    await attempt(model, model.deeds.at(-1), fault);
  },
  ({ requests }) => requests.length > 0,
);

const repeat = command(
  "repeat",
  { pick, fault, retryIfDiscarded: fc.boolean() },
  (model, { pick, fault, retryIfDiscarded }) =>
    attempt(model, model.deeds[pick % model.deeds.length], fault, { retryIfDiscarded }),
  ({ deeds }) => deeds.length > 0,
);

const FUNDING = 20n;
const session = command(
  "session",
  { fault },
  (model, { fault }) => {
    model.hasSession = true;
    // A new device cannot tell a funding that was never saved from one that was paid elsewhere.
    const run = async (miden) => {
      const isLost = model.wasLost && (await core.getSession(miden, SESSION)).isFundingUnknown;
      await (isLost ? core.topUpSession : core.initializeSession)(miden, sessionOf(miden, FUNDING));
    };
    model.deeds.push({ name: "session", run, makes: [FUNDING] });
    return attempt(model, model.deeds.at(-1), fault);
  },
  ({ hasSession }) => !hasSession,
);

async function collectFor(model, { fault }) {
  const notes = await consumableIds(model.miden, carol);
  const run = (miden) => core.consume(miden, { accountId: carol, notes });
  if (notes.length > 0) await attempt(model, { name: "collect", run, makes: [] }, fault);
}
const collect = command("collect", { fault }, collectFor);

const backUp = command(
  "backUp",
  {},
  async (model) => void model.backups.push(await backupWithoutChain()),
  ({ isProtected }) => !isProtected,
);

const restore = command("restore", { pick }, async ({ miden, backups }, { pick }) => {
  await core.importStore(miden, backups[pick % backups.length], STORE, { merge: true });
});

const protect = command(
  "protect",
  {},
  async (model) => {
    await core.protectVault(model.miden, SECRET);
    model.isProtected = true;
  },
  ({ isProtected }) => !isProtected,
);

/** A label or a secret that was set is never undone, whatever is restored. */
const label = command("label", { pick }, async (model, { pick }) => {
  await core.setAccountLabel(model.miden, alice, (model.label = `Wallet ${pick}`));
  await core.setSecret(model.miden, "label", model.label);
  await core.selectAccount(model.miden, (model.active = [alice, bob][pick % 2]));
});

const lose = command(
  "lose",
  {},
  (model) => saved(model.miden).then(() => loseDevice(model)),
  ({ phrase }) => !!phrase,
);

export const commands = [
  label,
  send,
  send,
  transfer,
  batch,
  createClaim,
  createClaim,
  claim,
  claim,
  createOrder,
  createOrder,
  fillOrder,
  fillOrder,
  payRequest,
  payRequest,
  payRequest,
  refund,
  refund,
  refund,
  repeat,
  repeat,
  session,
  collect,
  backUp,
  restore,
  restore,
  protect,
  command("reload", {}, reload),
  lose,
  lose,
];

/** What Carol holds is what her rows say, and each request stands as the chain has it. */
async function checkRequests({ miden, requests, taken, refunds }) {
  expect(refunds).toEqual([...new Set(refunds)]);
  const { payments } = await core.getPayments(miden, { accountId: carol, limit: 100 });
  const amountsOf = (status) =>
    payments.flatMap((row) => (row.status === status ? row.assets[0].amount : []));
  expect(amountsOf("sent").toSorted()).toEqual(refunds.toSorted());
  expect(await balance(miden, carol)).toBe(sum(amountsOf("settled")) - sum(refunds));
  for (const { uri, amount } of requests) {
    const isKept = taken.includes(amount) && !refunds.includes(amount);
    const status = isKept ? (amountsOf("settled").includes(amount) ? "paid" : "incoming") : "unpaid";
    expect(await core.getPaymentRequest(miden, uri)).toMatchObject({ status });
    expect(await core.getPayable(miden, uri)).toMatchObject({ isPaid: taken.includes(amount) });
  }
}

/** No note is made twice, and a batch is whole or missing. */
export async function checkOutcomes(model) {
  await model.miden.sync();
  const amounts = model.taken;
  expect(amounts).toEqual([...new Set(amounts)]);
  for (const { name, makes } of model.deeds)
    expect(new Set(makes.map((amount) => amounts.includes(amount))).size, name).toBeLessThan(2);
  expect(await balance(model.miden)).toBe(TOTAL - sum(amounts));
  expect((await core.getAccountLabels(model.miden)).get(alice)).toBe(model.label);
  expect(await core.getSecret(model.miden, "label")).toBe(model.label ?? null);
  await checkRequests(model);
  if (model.active) expect((await core.getActiveAccount(model.miden)).accountId).toBe(model.active);
}

export async function finishAll(model) {
  for (const deed of model.deeds) {
    await attempt(model, deed, "none", { retryIfDiscarded: true });
    expect(deed.isDone, deed.name).toBe(true);
  }
}

async function closeOrders({ miden, orders }) {
  for (const { id, status } of await core.getPswapLineages(miden))
    if (status === "open") await core.pswapCancelByOrder(miden, { orderId: id });
  await miden.sync();
  const notes = await consumableIds(miden, alice);
  if (notes.length > 0) await core.consume(miden, { accountId: alice, notes });
  expect(await balance(miden, alice, gem)).toBe(PRICE * BigInt([...orders.values()].filter(Boolean).length));
}

/** Each deed has paid once, and all the money is where the store shows it. */
export async function checkFinished(model) {
  const { miden, deeds } = model;
  await checkOutcomes(model);
  expect(model.taken.toSorted()).toEqual(deeds.flatMap(({ makes }) => makes).toSorted());
  expect(await core.getOutbox(miden)).toEqual([]);
  const claims = await core.getClaims(miden, { accountId: alice });
  for (const { noteId, status } of claims) if (status === "open") await core.cancelClaim(miden, noteId);
  expect((await core.getClaims(miden, { accountId: alice })).map(({ closedBy }) => closedBy)).toEqual(
    claims.map(({ status }) => (status === "open" ? "cancel" : "claim")),
  );
  if (model.orders.size > 0) await closeOrders(model);
  if (model.hasSession) await core.sweepSession(miden, SESSION);
  for (const accountId of [alice, carol]) {
    const notes = await consumableIds(miden, accountId);
    if (notes.length > 0) await core.consume(miden, { accountId, notes });
  }
  expect(sum(await Promise.all([alice, bob, carol].map((id) => balance(miden, id))))).toBe(TOTAL);
}
