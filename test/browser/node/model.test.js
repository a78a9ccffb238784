/**
 * Two devices share a public and a private wallet, and do things in any order while submissions go astray.
 * `npm run test:model` makes many runs; `SEED` and `RUNS` choose them.
 */
import fc from "fast-check";
import { expect, test } from "vitest";
import { faults, SUBMIT } from "../support/relay";
import { eventually, QUICK_DISCARD, setUpWorld } from "../support/world";

const world = setUpWorld();
const RUNS = Number(process.env.RUNS ?? 2);
const START = 100_000n;
const GIFT = 500n;
const TOTAL = START + 2n * GIFT;

const device = fc.nat(1);
const wallet = fc.nat(1);
const fault = fc.constantFrom("none", "lostRequest", "lostReply", "reloadBeforeRequest", "reloadBeforeReply");
const command = (name, fields, run, check = () => true) =>
  fc.record(fields).map((terms) => ({
    check: (model) => check(model, terms),
    run: (model) => run(model, terms),
    toString: () => `${name}(${JSON.stringify(terms)})`,
  }));

/** Starts a call, and returns once it has ended or its submission has gone astray. It then goes on beside later commands. */
async function launch(model, tab, kind, path, options) {
  const struck = new Promise((resolve) => {
    if (kind === "none") return;
    if (kind.endsWith("Request")) return void world.rpc.loseNext().then(resolve);
    world.rpc.rules[SUBMIT] = (call) => {
      delete world.rpc.rules[SUBMIT];
      return faults[kind === "lostReply" ? "dropReply" : "hangReply"](call).then(resolve);
    };
  });
  const outcome = tab.call(path, options).then(
    ({ txId }) => ({ code: "OK", transactionId: txId }),
    // A call that a reload cut off has told nobody anything.
    ({ code = "CUT_OFF", transactionId, message }) => ({ code, transactionId, message }),
  );
  model.calls.push({ tab, key: options.idempotencyKey, outcome });
  await Promise.race([outcome, struck]);
  delete world.rpc.rules[SUBMIT];
  if (kind.startsWith("reload")) await tab.load();
}

const commands = [
  ...Array(3).fill(
    command(
      "send",
      { device, wallet, fault, noteType: fc.constantFrom("public", "private") },
      (model, terms) => {
        // Each key has an amount of its own, so the recipient's notes tell which keys have paid.
        const payment = {
          from: model.wallets[terms.wallet],
          to: model.recipient.id,
          assetId: world.assetId,
          amount: BigInt(model.payments.length + 2),
          noteType: terms.noteType,
          idempotencyKey: `key ${model.payments.length}`,
        };
        model.payments.push({ payment, tab: model.tabs[terms.device] });
        return launch(model, model.tabs[terms.device], terms.fault, "send.send", payment);
      },
    ),
  ),
  command(
    "repeat",
    { pick: fc.nat(9) },
    (model, { pick }) => {
      const { tab, payment } = model.payments[pick % model.payments.length];
      return launch(model, tab, "none", "send.send", payment);
    },
    (model) => model.payments.length > 0,
  ),
  command("consume", { device, wallet, fault, gift: fc.nat(1) }, (model, terms) => {
    const options = {
      accountId: model.wallets[terms.wallet],
      notes: [model.gifts[terms.wallet][terms.gift]],
    };
    return launch(model, model.tabs[terms.device], terms.fault, "consume.consume", options);
  }),
  command("reload", { device }, (model, terms) => model.tabs[terms.device].load()),
  command("export", { device }, (model, terms) => takeFiles(model, model.tabs[terms.device])),
  command("importFile", { device, wallet, age: fc.nat(2) }, async (model, terms) => {
    const file = model.files.at(-1 - (terms.age % model.files.length)).accounts[terms.wallet];
    await model.tabs[terms.device].call("importAccount.importAccount", { type: "file", file });
  }),
  command("restore", { device, age: fc.nat(2) }, async (model, terms) => {
    const { store } = model.files.at(-1 - (terms.age % model.files.length));
    await model.tabs[terms.device].call("files.importStore", store, "MidenClientDB_mcst");
  }),
];

async function takeFiles(model, tab) {
  const accounts = await Promise.all(model.wallets.map((id) => tab.call("files.exportAccount", id)));
  model.files.push({ accounts, store: await tab.call("files.exportStore") });
}

async function setUp(treasury) {
  const tabs = [await world.user({ config: QUICK_DISCARD }), await world.user({ config: QUICK_DISCARD })];
  const wallets = [
    await tabs[0].newWallet({ storageMode: "public" }),
    await tabs[0].newWallet({ storageMode: "private" }),
  ];
  const recipients = wallets.flatMap((to) => [START, GIFT, GIFT].map((amount) => ({ to, amount })));
  const { outputNoteIds: ids } = await treasury.commit("multiSend.sendMany", {
    from: treasury.id,
    assetId: world.assetId,
    recipients,
  });
  const model = {
    tabs,
    wallets,
    recipient: await world.fundedUser(0n),
    gifts: [ids.slice(1, 3), ids.slice(4)],
    payments: [],
    calls: [],
    files: [],
  };
  for (const [at, accountId] of wallets.entries()) {
    await tabs[0].call("waits.waitForConsumableNotes", { accountId, minCount: 3, timeoutMs: 60_000 });
    await tabs[0].commit("consume.consume", { accountId, notes: [ids[3 * at]] });
  }
  await takeFiles(model, tabs[0]);
  for (const file of model.files[0].accounts)
    await tabs[1].call("importAccount.importAccount", { type: "file", file });
  return model;
}

async function checkSettled({ tabs, wallets, recipient, payments, calls }) {
  const told = await Promise.all(calls.map(async (call) => ({ ...call, ...(await call.outcome) })));
  for (const tab of tabs) await tab.shows("outbox.entries", []);
  for (const tab of [...tabs, recipient]) await tab.call("rescan.rescan");

  const received = await recipient.call("tools.waitingAmounts", recipient.id);
  expect(new Set(received).size, "a key paid twice").toBe(received.length);
  for (const { payment } of payments) {
    const codes = told.filter(({ key }) => key === payment.idempotencyKey).map(({ code }) => code);
    const context = `${payment.idempotencyKey} was told ${codes}`;
    if (codes.includes("OK")) expect(received, context).toContain(payment.amount);
    const mayHavePaid = codes.some((code) => ["OK", "CUT_OFF", "SUBMISSION_UNKNOWN"].includes(code));
    if (!mayHavePaid || codes.includes("TRANSACTION_DISCARDED"))
      expect(received, context).not.toContain(payment.amount);
  }
  for (const { tab, key, code, transactionId, message } of told) {
    expect(code, message).toMatch(
      /^(OK|CUT_OFF|ACCOUNT_LOCKED|TRANSACTION_(DISCARDED|REFUSED)|NOTE_(ALREADY_CONSUMED|NOT_FOUND))$/,
    );
    if (code === "OK") expect(new Map(await tab.read("statuses")).get(transactionId), key).toBe("committed");
  }

  for (const from of wallets) {
    const sum = (amounts) => amounts.reduce((total, amount) => total + amount, 0n);
    let left =
      TOTAL -
      sum(
        payments.flatMap(({ payment }) =>
          payment.from === from && received.includes(payment.amount) ? payment.amount : [],
        ),
      );
    let senders = 0;
    for (const tab of tabs) {
      await tab.render({ accountId: from });
      await tab.call("miden.sync");
      await tab.call("balance.refetch");
      await tab.shows("balance.error", null);
      if (await tab.read("balance.isLocked")) continue;
      await eventually(async () =>
        expect((await tab.read("balance.amount")) + sum(await tab.call("tools.waitingAmounts", from))).toBe(
          left,
        ),
      );
      await tab.commit("send.send", { from, to: recipient.id, assetId: world.assetId, amount: 1n });
      [left, senders] = [left - 1n, senders + 1];
    }
    // No device may have lost a private wallet's last state, and a public one works everywhere.
    expect(senders).toBeGreaterThanOrEqual(from === wallets[0] ? 2 : 1);
  }
}

test(
  "assets are conserved, each key pays at most once, and every verdict is true",
  { timeout: RUNS * 400_000 },
  async () => {
    const treasury = await world.user();
    treasury.id = await treasury.newWallet();
    await world.fund(treasury, treasury.id, 2n * TOTAL * BigInt(RUNS));

    const sequences = fc
      .commands(commands, { maxCommands: 16, size: "max" })
      .filter((sequence) => [...sequence].length >= 8);
    await fc.assert(
      fc.asyncProperty(sequences, async (sequence) => {
        const model = await setUp(treasury);
        await fc.asyncModelRun(() => ({ model, real: null }), sequence);
        await checkSettled(model);
        for (const tab of [...model.tabs, model.recipient]) await tab.page.context().close();
      }),
      { seed: Number(process.env.SEED ?? 13), numRuns: RUNS, endOnFailure: true },
    );
  },
);
