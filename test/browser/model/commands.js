/** What the model-based test draws. */
import fc from "fast-check";
import { checkSight, claimsOf } from "./checks";
import { GIFTS, importFile, launch, NO_FAULT, reload, SECRET, STORE, takeFiles } from "./devices";

const device = fc.nat(1);
const wallet = fc.nat(1);
const pick = fc.nat(9);
const noteType = fc.constantFrom("public", "private");
const faultIn = (transactions) =>
  fc.record({
    at: fc.constantFrom("never", "proof", "request", "reply"),
    then: fc.constantFrom("nothing", "reload", "lock", "switch", "freeze"),
    skip: fc.nat(transactions - 1),
  });

const command = (name, fields, run, check = () => true) =>
  fc.record(fields).map((terms) => ({
    check: (model) => check(model, terms),
    run: (model) => run(model, terms, model.tabs[terms.device]),
    toString: () => `${name}(${JSON.stringify(terms)})`,
  }));

/** `describe` gives the call's `path` and `options`, and the amounts that the chain shows once it has paid. */
const keyed = (name, fields, describe, { transactions = 1, check } = {}) =>
  command(
    name,
    { device, wallet, fault: faultIn(transactions), ...fields },
    (model, terms, tab) => {
      const accountId = model.wallets[terms.wallet];
      const payment = () => ({ to: model.auditor.id, assetId: model.world.assetId, amount: ++model.amounts });
      const deed = { tab, name, ...describe({ ...terms, model, accountId, payment }) };
      deed.options.idempotencyKey = `${name} ${model.deeds.length}`;
      model.deeds.push(deed);
      return launch(model, tab, terms.fault, deed.path, deed.options, deed);
    },
    check,
  );

const send = keyed("send", { noteType }, ({ accountId, payment, noteType }) => {
  const options = { from: accountId, ...payment(), noteType };
  return { path: "send.send", options, makes: [options.amount] };
});

const batch = keyed("batch", {}, ({ accountId, payment }) => {
  const payments = [payment(), { ...payment(), noteType: "public" }];
  const makes = payments.map(({ amount }) => amount);
  return { path: "batch.batch", options: { accountId, send: payments }, makes };
});

const transfer = keyed(
  "transfer",
  {},
  ({ model, wallet, accountId, payment }) => {
    const options = { from: accountId, ...payment(), to: model.wallets[1 - wallet], noteType: "public" };
    return { path: "transfer.transfer", options, makes: [options.amount], spends: options.amount };
  },
  { transactions: 2 },
);

const createClaim = keyed("createClaim", {}, ({ accountId, payment }) => {
  const { assetId, amount } = payment();
  return { path: "createClaim.createClaim", options: { from: accountId, assetId, amount }, makes: [amount] };
});

const claim = keyed(
  "claim",
  { pick },
  ({ model, accountId, pick }) => {
    const { code, noteId } = model.codes[pick % model.codes.length];
    return { path: "tools.claim", options: { accountId, code }, makes: [], spends: noteId };
  },
  { check: (model) => model.codes.length > 0 },
);

const consume = keyed("consume", { gift: fc.nat(1) }, ({ model, wallet, accountId, gift }) => ({
  path: "consume.consume",
  options: { accountId, notes: [model.gifts[wallet][gift]] },
  makes: [],
  spends: GIFTS[wallet][gift],
}));

const repeat = command(
  "repeat",
  { pick, retryIfDiscarded: fc.boolean() },
  (model, { pick, retryIfDiscarded }) => {
    const deed = model.deeds[pick % model.deeds.length];
    return launch(model, deed.tab, NO_FAULT, deed.path, { ...deed.options, retryIfDiscarded }, deed);
  },
  (model) => model.deeds.length > 0,
);

const initialize = command("initialize", { device, fault: faultIn(2) }, async (model, { fault }, tab) => {
  const funding = 1000n + ++model.amounts;
  await tab.render({ funding });
  Object.assign(await launch(model, tab, fault, "session.initialize"), { funding });
});

/** The device whose session a command is about: the drawn one, unless only the other has one. */
async function withSession(model, tab) {
  for (const each of [tab, ...model.tabs]) if (await each.read("session.sessionAccountId")) return each;
}

const sweep = command("sweep", { device, fault: faultIn(2) }, async (model, { fault }, drawn) => {
  const tab = await withSession(model, drawn);
  if (tab) await launch(model, tab, fault, "session.sweep");
});

const reset = command("reset", { device }, async (model, _terms, drawn) => {
  const tab = await withSession(model, drawn);
  await tab?.call("session.reset");
  await tab?.shows("session.sessionAccountId", null);
});

const fileOf = ({ files }, age) => files.at(-1 - (age % files.length));

const restore = command(
  "restore",
  { device, age: fc.nat(2), merge: fc.boolean() },
  async (model, { age, merge }, tab) => {
    const before = { accounts: await tab.read("accounts.accounts"), claims: await claimsOf(model, tab) };
    const result = await tab.call("files.importStore", fileOf(model, age).store, STORE, { ...SECRET, merge });
    model.hasRestored = true;
    if (result.leftOut.length > 0) model.savedCopies.push({ tab, savedStoreId: result.savedStoreId });
    await checkSight(model, tab, before, merge ? [] : result.leftOut);
  },
);

const backUp = command("backUp", { device }, (model, _terms, tab) => takeFiles(model, tab));

export const commands = [
  ...[send, createClaim, repeat, transfer, backUp].flatMap((each) => [each, each]),
  ...[initialize, restore].flatMap((each) => [each, each, each]),
  ...[batch, claim, consume, sweep, sweep, reset],
  command("reload", { device }, (_model, _terms, tab) => reload(tab)),
  command("importFile", { device, wallet, age: fc.nat(2) }, (model, { wallet, age }, tab) =>
    importFile(tab, fileOf(model, age).accounts[wallet]),
  ),
];
