import { setTimeout as sleep } from "node:timers/promises";
import { median, newProfile, newWallet, printTable, timed, visit } from "./harness.js";
import { nextBytes } from "./next.js";

const [FALCON, ECDSA] = [0, 1];
const seconds = (ms) => `${(ms / 1000).toFixed(2)} s`;

/** Name, format, and the ratio that we must reach, if any. */
const FIGURES = {
  bytes: ["Bytes downloaded until ready and synced, gzip", (bytes) => `${(bytes / 1e6).toFixed(1)} MB`, 3.5],
  nextBytes: ["Bytes until ready in a Next.js app, gzip", (bytes) => `${(bytes / 1e6).toFixed(1)} MB`, 3.5],
  paint: ["First paint at 50 Mbit/s", seconds, 10],
  ready: ["Ready, first visit at 50 Mbit/s", seconds, 2.5],
  synced: ["First sync done, first visit", seconds, 2.5],
  readyAgain: ["Ready, return visit", seconds, 1.5],
  syncedAgain: ["First sync done, return visit", seconds, 1.5],
  balance: ["Balance on screen, return visit", seconds, 4],
  session: ["Session set-up with default options", seconds, 3],
  sessionSend: ["One send from that session", seconds, 4],
  send: ["One send, both on ECDSA accounts", seconds, 1],
  tenSends: ["Ten sends fired at once (theirs one after another)", seconds],
  tenAsOne: ["The same, theirs as one `sendMany`", seconds],
  consumeAndPay: ["Consume a note and pay from it", seconds],
  firstConsumeAndPay: ["The same as an account's first transaction", seconds],
  syncInProof: ["A sync asked for during a Falcon proof", seconds, 10],
  syncInFirstProof: ["A sync during a new worker's first proof", seconds, 100],
  renders: ["Renders per idle sync", String, Infinity],
  mainThread: ["Main-thread time per idle sync", (ms) => `${ms.toFixed(0)} ms`, 10],
};

async function measureLoading(site, config, record) {
  const profile = newProfile();
  const first = await visit(site, profile, config);
  const { ready, synced } = await first.run((bench) => bench.marks);
  await first.page.waitForFunction(() => performance.getEntriesByName("first-contentful-paint").length);
  const paint = await first.run(() => performance.getEntriesByName("first-contentful-paint")[0].startTime);
  record({ bytes: first.bytes, paint, ready, synced });
  await first.settle();
  await first.close();
  const again = await visit(site, profile, config);
  const marks = await again.run((bench) => bench.marks);
  record({ readyAgain: marks.ready, syncedAgain: marks.synced });
  await again.close();
}

function timeSend(tab, bank, from) {
  const options = { from, to: bank.address, assetId: bank.assetId, amount: 1n, noteType: "public" };
  return timed(() => tab.run((bench, options) => bench.send.send(options).then(() => {}), options));
}

async function paidWallet(tab, bank, authScheme) {
  return payWallet(tab, bank, await newWallet(tab, authScheme));
}

async function payWallet(tab, bank, accountId) {
  await bank.pay(accountId);
  const noteIds = await tab.run(async (bench, accountId) => {
    const notes = await bench.waitForConsumableNotes({ accountId, timeoutMs: 60_000 });
    return notes.map((note) => note.inputNoteRecord().id().toString());
  }, accountId);
  return { accountId, noteIds };
}

/** Has the bank pay a new wallet, and starts to consume the note. */
async function receive(tab, bank, authScheme) {
  const options = await paidWallet(tab, bank, authScheme);
  return {
    accountId: options.accountId,
    consuming: tab.run((bench, options) => bench.consume.consume(options).then(() => {}), options),
  };
}

async function measureSession(site, config, bank, record) {
  const tab = await visit(site, newProfile(), config);
  await tab.page.exposeFunction("fund", bank.pay);
  record({ session: await timed(() => tab.run((bench) => bench.session.initialize())) });
  await sleep(2000);
  record({
    sessionSend: await timeSend(tab, bank, await tab.run((bench) => bench.session.sessionAccountId)),
  });

  record({ syncInProof: await timeSyncInProof(tab, bank, 500) });
  await tab.close();
  const fresh = await visit(site, newProfile(), config);
  record({ syncInFirstProof: await timeSyncInProof(fresh, bank, 1500) });
  await fresh.close();
}

/** The proof is left unfinished where the sync has not waited for it. */
async function timeSyncInProof(tab, bank, afterMs) {
  const { consuming } = await receive(tab, bank, FALCON);
  consuming.catch(() => {});
  await tab.page.waitForFunction(() => window.bench.consume.stage === "proving");
  await sleep(afterMs);
  return timed(() => tab.run((bench) => bench.miden.sync()));
}

async function measureReturn(eachSite, config, bank, rounds) {
  const wallets = new Map();
  await eachSite(async (site) => {
    const profile = newProfile();
    const tab = await visit(site, profile, config);
    const { accountId, consuming } = await receive(tab, bank, ECDSA);
    await consuming;
    await sleep(1500);
    await tab.close();
    wallets.set(site, { profile, watchAtStart: { accountId, assetId: bank.assetId } });
  });
  // The first round is the visit on which the token is first shown.
  for (let round = -1; round < rounds; round++) {
    await eachSite(async (site, record) => {
      const { profile, watchAtStart } = wallets.get(site);
      const tab = await visit(site, profile, { ...config, watchAtStart });
      await tab.page.waitForFunction(() => window.bench.marks.balance);
      if (round >= 0) record({ balance: await tab.run((bench) => bench.marks.balance) });
      await tab.settle();
      await tab.close();
    });
  }
}

/** Each library does it in its fastest way. */
async function measureBatches(site, config, bank, record) {
  const tab = await visit(site, newProfile(), config);
  const { accountId, noteIds } = await paidWallet(tab, bank, ECDSA);
  const payment = {
    from: accountId,
    to: bank.address,
    assetId: bank.assetId,
    amount: 1n,
    noteType: "public",
  };
  const consumeAndPay = async (bench, { noteIds, payment }) => {
    if (bench.batch)
      return void (await bench.batch.batch({ accountId: payment.from, consume: noteIds, send: [payment] }));
    await bench.consume.consume({ accountId: payment.from, noteIds });
    await bench.send.send(payment);
  };
  record({ firstConsumeAndPay: await timed(() => tab.run(consumeAndPay, { noteIds, payment })) });
  const second = await payWallet(tab, bank, accountId);
  record({ consumeAndPay: await timed(() => tab.run(consumeAndPay, { ...second, payment })) });
  await sleep(1500);
  const tenSends = async (bench, payment) => {
    const ten = Array(10).fill(payment);
    if (bench.batch) await Promise.all(ten.map((each) => bench.send.send({ ...each, merge: true })));
    else for (const each of ten) await bench.send.send(each);
  };
  record({ tenSends: await timed(() => tab.run(tenSends, payment)) });
  await sleep(1500);
  const sendMany = async (bench, { to, amount, ...rest }) =>
    void (await bench.multiSend.sendMany({ ...rest, recipients: Array(10).fill({ to, amount }) }));
  const isOurs = await tab.run((bench) => !!bench.batch);
  record({ tenAsOne: await timed(() => tab.run(isOurs ? tenSends : sendMany, payment)) });
  await tab.close();
}

/** Both libraries run the same proof, so the difference is small beside the host's noise. They alternate send by send. */
async function measureSends(eachSite, config, bank, rounds) {
  const payers = new Map();
  await eachSite(async (site) => {
    const tab = await visit(site, newProfile(), config);
    const { accountId, consuming } = await receive(tab, bank, ECDSA);
    await consuming;
    payers.set(site, { tab, accountId });
  });
  for (let round = 0; round < rounds; round++) {
    await eachSite(async (site, record) => {
      const { tab, accountId } = payers.get(site);
      await sleep(1000);
      record({ send: await timeSend(tab, bank, accountId) });
    });
  }
  for (const { tab } of payers.values()) await tab.close();
}

/** Three each of `useAccount`, `useAccounts` and `useNotes`, over 30 notes. */
async function measureIdleSyncs(site, config, bank, record) {
  const tab = await visit(site, newProfile(), config);
  const accountId = await newWallet(tab, ECDSA);
  for (let batch = 0; batch < 3; batch++) await bank.pay(accountId, 10);
  await tab.run(
    (bench, accountId) =>
      bench
        .waitForConsumableNotes({ accountId, minCount: 30, timeoutMs: 60_000 })
        .then(() => bench.watch(accountId)),
    accountId,
  );
  await tab.page.waitForFunction(() => window.bench.consumable === 30);
  for (let round = 0; round < 5; round++) {
    await tab.settle();
    const before = [await tab.run((bench) => bench.renders), await tab.mainThreadMs()];
    await tab.run((bench) => bench.miden.sync());
    await tab.settle();
    record({
      mainThread: (await tab.mainThreadMs()) - before[1],
      renders: (await tab.run((bench) => bench.renders)) - before[0],
    });
  }
  await tab.close();
}

/** `sites` is theirs, if it runs on this SDK, then ours. They take turns, so that a busy moment strikes both. */
export async function compare(sites, config, bank, { runs, parts }) {
  const samples = sites.map(() => ({}));
  const eachSite = async (measure) => {
    for (const [index, site] of sites.entries()) {
      await measure(site, (figures) =>
        Object.entries(figures).forEach(([name, value]) => (samples[index][name] ??= []).push(value)),
      );
    }
  };
  if (parts.includes("load")) {
    for (let run = 0; run < 3 * runs; run++)
      await eachSite((site, record) => measureLoading(site, config, record));
  }
  if (parts.includes("balance")) await measureReturn(eachSite, config, bank, 3 * runs);
  if (parts.includes("batch")) {
    for (let run = 0; run < runs; run++)
      await eachSite((site, record) => measureBatches(site, config, bank, record));
  }
  if (parts.includes("next"))
    (await nextBytes(config)).forEach((bytes, index) => (samples[index].nextBytes = [bytes]));
  if (parts.includes("session")) {
    for (let run = 0; run < runs; run++)
      await eachSite((site, record) => measureSession(site, config, bank, record));
  }
  if (parts.includes("send")) await measureSends(eachSite, config, bank, 7 * runs);
  if (parts.includes("idle")) await eachSite((site, record) => measureIdleSyncs(site, config, bank, record));

  const figures = Object.entries(FIGURES).filter(([key]) => samples[0][key]);
  if (sites.length === 1)
    return printTable(
      ["Figure", "`miden-hooks`"],
      figures.map(([key, [name, format]]) => [name, format(median(samples[0][key]))]),
    );
  const rows = figures.map(([key, [name, format, target]]) => {
    const [theirs, ours] = samples.map((sample) => median(sample[key]));
    const ratio = theirs / ours;
    const goal = target === Infinity ? "0" : `${target}×`;
    return [
      name,
      format(theirs),
      format(ours),
      ours ? `${ratio.toFixed(2)}×` : "",
      target ? `${goal}, ${ratio >= target ? "met" : "**missed**"}` : "",
    ];
  });
  printTable(["Figure", "`@miden-sdk/react`", "`miden-hooks`", "Ratio", "Target"], rows);
}
