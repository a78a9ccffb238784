/** The people of the model-based test, and what can befall a call that one of them makes. */
import { faults, SUBMIT } from "../support/relay";
import { QUICK_DISCARD } from "../support/world";

export const STORE = "MidenClientDB_mcst";
export const SECRET = { password: "correct horse battery" };
const START = 100_000n;
/** Two for each wallet. Every note of a run has an amount of its own, so that the chain tells which calls have paid. */
export const GIFTS = [
  [500n, 501n],
  [502n, 503n],
];
export const sum = (amounts) => amounts.reduce((total, amount) => total + amount, 0n);
export const TOTAL = 2n * START + sum(GIFTS.flat());

const unlock = (tab) => tab.call("vault.unlock", SECRET);
export const reload = (tab) => tab.load().then(unlock);

export async function takeFiles(model, tab) {
  const accounts = await Promise.all(model.wallets.map((id) => tab.call("files.exportAccount", id)));
  model.files.push({ accounts, store: await tab.call("files.exportStore", SECRET) });
}

export const importFile = (tab, file) => tab.call("importAccount.importAccount", { type: "file", file });

/** Two devices with vaults share a public and a private wallet. The `auditor` is paid, and watches both wallets' notes. */
export async function setUp(world, treasury) {
  const config = { ...QUICK_DISCARD, autoSyncInterval: 3000 };
  const tabs = [await world.user({ config }), await world.user({ config })];
  const wallets = [
    await tabs[0].newWallet({ storageMode: "public" }),
    await tabs[0].newWallet({ storageMode: "private" }),
  ];
  const auditor = await world.newUser({ config: { autoSyncInterval: 0 } });
  for (const id of wallets) await importFile(auditor, await tabs[0].call("files.exportAccount", id));
  const { outputNoteIds: ids } = await treasury.commit("multiSend.sendMany", {
    from: treasury.id,
    assetId: world.assetId,
    noteType: "public",
    recipients: wallets.flatMap((to, at) => [START, ...GIFTS[at]].map((amount) => ({ to, amount }))),
  });
  for (const [at, accountId] of wallets.entries()) {
    await tabs[0].call("waits.waitForConsumableNotes", { accountId, minCount: 3, timeoutMs: 60_000 });
    await tabs[0].commit("consume.consume", { accountId, notes: [ids[3 * at]] });
  }
  const model = {
    world,
    tabs,
    wallets,
    auditor,
    gifts: [ids.slice(1, 3), ids.slice(4)],
    /** What was asked for under a key. A deed has one call, and one more for each repeat. */
    deeds: [],
    calls: [],
    codes: [],
    files: [],
    savedCopies: [],
    amounts: 1n,
  };
  await takeFiles(model, tabs[0]);
  for (const file of model.files[0].accounts) await importFile(tabs[1], file);
  for (const tab of tabs) {
    await tab.call("vault.protect", SECRET);
    await tab.render({ accountId: wallets[0], sessionOwner: wallets[0] });
  }
  return model;
}

/** Each resolves once a call has come to that point, after `skip` of its transactions have passed it. */
const points = {
  never: () => new Promise(() => {}),

  async proof(_world, tab, skip, isOver) {
    for (let passed = 0; !isOver(); passed++) {
      await tab.call("inject", { operation: "prove", hold: true });
      if (passed > 0) await tab.call("workers.release");
      while (!isOver() && !(await tab.read("workers.faultReached"))) await tab.page.waitForTimeout(100);
      if (passed === skip) return;
    }
  },

  request: ({ rpc }, _tab, skip) => afterSubmissions(rpc, skip).then(() => rpc.loseNext()),

  async reply({ rpc }, _tab, skip, _isOver, then) {
    await afterSubmissions(rpc, skip);
    await nextSubmission(
      rpc,
      ["reload", "switch", "freeze"].includes(then) ? faults.hangReply : faults.dropReply,
    );
  },
};

const nextSubmission = (rpc, fault) =>
  new Promise((resolve) => {
    rpc.rules[SUBMIT] = (call) => {
      delete rpc.rules[SUBMIT];
      return fault(call).then(resolve);
    };
  });

async function afterSubmissions(rpc, count) {
  for (let passed = 0; passed < count; passed++)
    await nextSubmission(rpc, async ({ pass }) => (await pass())());
}

/**
 * Starts a call, and returns once it has ended or its `fault` has struck. It then goes on beside later commands.
 * At the point `at`, the page does `then`: nothing, a reload, a lock of the vault, a freeze, or a visit to another store.
 */
export async function launch(model, tab, { at, then, skip }, path, options, deed) {
  const { world } = model;
  const isLockedFirst = at === "never" && then === "lock";
  if (isLockedFirst) await tab.call("vault.lock");
  let isOver = false;
  const struck = points[at](world, tab, skip, () => isOver, then);
  const call = { tab, path, deed, startedAt: Date.now() };
  call.ended = tab
    .call(path, options)
    .then(
      (result) => {
        if (result?.code) model.codes.push(result);
        return { code: "OK", outcome: "paid", transactionId: result?.txId ?? result?.consumeTransactionId };
      },
      // A call that a reload cut off has told nobody anything.
      ({ code = "CUT_OFF", outcome, transactionId, transactionIds, message }) => ({
        code,
        outcome: code === "CUT_OFF" ? "unknown" : outcome,
        transactionId,
        transactionIds,
        message,
      }),
    )
    .then((told) => Object.assign(call, told, { endedAt: Date.now() }));
  model.calls.push(call);

  await Promise.race([call.ended, struck]);
  isOver = true;
  delete world.rpc.rules[SUBMIT];
  if (at === "proof") await struck;
  if (then === "reload") return reload(tab).then(() => call);
  if (then === "lock") await tab.call("vault.lock");
  if (then === "switch") {
    await tab.call("switchStore", "other");
    await tab.shows("accounts.accounts", []);
    await tab.render();
  }
  if (then === "freeze") {
    for (const name of ["freeze", "resume"])
      await tab.page.evaluate((name) => document.dispatchEvent(new Event(name)), name);
    await tab.shows("miden.isReady", true);
  }
  if (at === "proof") await tab.call("workers.disarm");
  if (then === "lock") await call.ended;
  if (then !== "nothing") await unlock(tab);
  return call;
}

export const NO_FAULT = { at: "never", then: "nothing", skip: 0 };
