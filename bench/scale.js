import { setTimeout as sleep } from "node:timers/promises";
import { median, newProfile, newWallet, printTable, visit } from "./harness.js";

/** Proving 1,000 notes would take a quarter of an hour, so one real note's row is copied under new serial numbers. */
export async function copyNotes(bench, { total, noteId }) {
  const { client } = bench.miden;
  const request = (made) => new Promise((resolve) => (made.onsuccess = () => resolve(made.result)));
  const db = await request(indexedDB.open(client.storeIdentifier()));
  const rows = await request(db.transaction("inputNotes").objectStore("inputNotes").getAll());
  const model = rows.find((row) => row.noteId === noteId) ?? rows[0];
  const details = (await client.getInputNote(model.noteId)).details();
  const recipient = details.recipient();
  const table = db.transaction("inputNotes", "readwrite").objectStore("inputNotes");
  for (let count = rows.length; count < total; count++) {
    const serial = new (recipient.serialNum().constructor)(BigUint64Array.of(0n, 0n, 0n, BigInt(count)));
    const copy = new details.constructor(
      details.assets(),
      new recipient.constructor(serial, recipient.script(), recipient.inputs()),
    );
    table.put({
      ...model,
      serialNumber: serial.serialize(),
      noteId: copy.id().toString(),
      nullifier: copy.nullifier().toHex(),
    });
  }
  await new Promise((resolve) => (table.transaction.oncomplete = resolve));
  db.close();
}

async function openStore(site, config, bank, notes, accounts) {
  const profile = newProfile();
  const setup = await visit(site, profile, config);
  const accountId = await newWallet(setup, 1);
  await bank.pay(accountId);
  await setup.run(
    (bench, accountId) => bench.waitForConsumableNotes({ accountId }).then(() => {}),
    accountId,
  );
  for (let count = 1; count < accounts; count++) await newWallet(setup, 1);
  await setup.run(copyNotes, { total: notes });
  await setup.close();
  const open = async (autoSyncInterval) => {
    const tab = await visit(site, profile, { ...config, autoSyncInterval });
    await tab.run((bench, id) => bench.watch(id), accountId);
    await tab.page.waitForFunction((count) => window.bench.consumable >= count, notes, { polling: 200 });
    return tab;
  };
  return { accountId, open };
}

/** Waits for this many of the timer's syncs, and returns how long each took. */
async function timerSyncs(tab, count) {
  await tab.run((bench) => void (bench.syncTimes.length = 0));
  await tab.page.waitForFunction((count) => window.bench.syncTimes.length >= count, count, { polling: 500 });
  return tab.run((bench) => bench.syncTimes);
}

export async function scale(site, config, bank) {
  const rows = [];
  for (const [notes, accounts] of [
    [100, 10],
    [1000, 10],
    [100, 100],
    [1000, 100],
  ]) {
    const { accountId, open } = await openStore(site, config, bank, notes, accounts);
    const tab = await open(1000);
    await timerSyncs(tab, 2);
    let before = await tab.mainThreadMs();
    const idle = await timerSyncs(tab, 7);
    const idleMain = ((await tab.mainThreadMs()) - before) / idle.length;

    const arrivals = [];
    for (let count = 1; count <= 5; count++) {
      await bank.pay(accountId);
      await tab.run((bench) => void (bench.syncTimes.length = 0));
      before = await tab.mainThreadMs();
      await tab.page.waitForFunction((total) => window.bench.consumable >= total, notes + count, {
        polling: 200,
      });
      await sleep(300);
      arrivals.push([
        Math.max(...(await tab.run((bench) => bench.syncTimes))),
        (await tab.mainThreadMs()) - before,
      ]);
    }
    const figures = [
      median(idle),
      idleMain,
      median(arrivals.map(([wall]) => wall)),
      median(arrivals.map(([, main]) => main)),
    ];
    rows.push([notes, accounts, ...figures.map((ms) => `${ms.toFixed(0)} ms`)]);
    await tab.close();
  }
  printTable(
    [
      "Notes",
      "Accounts",
      "Idle sync",
      "Idle sync, main thread",
      "Sync with one new note",
      "New note, main thread",
    ],
    rows,
  );
}

/** Playwright has no DevTools session for a worker, so its commands go through the page's. */
async function workerSession(devtools) {
  const { targetInfos } = await devtools.send("Target.getTargets");
  const { sessionId } = await devtools.send("Target.attachToTarget", {
    targetId: targetInfos.find(({ type }) => type === "worker").targetId,
  });
  return {
    send: (method) =>
      new Promise((resolve) => {
        devtools.once("Target.receivedMessageFromTarget", ({ message }) =>
          resolve(JSON.parse(message).result),
        );
        devtools.send("Target.sendMessageToTarget", {
          sessionId,
          message: JSON.stringify({ id: 1, method }),
        });
      }),
  };
}

export async function memory(site, config, bank) {
  const tab = await (await openStore(site, config, bank, 30, 1)).open(0);

  const rows = [];
  for (let done = 100; done <= 2100; done += 100) {
    await tab.run(async (bench) => {
      for (let count = 0; count < 100; count++) await bench.miden.sync();
      bench.syncTimes.length = 0;
    });
    if (done % 1000 !== 100) continue;
    // A worker is replaced after a thousand calls, so it is looked up each time.
    const threads = [
      [tab.devtools, tab.page],
      [await workerSession(tab.devtools), tab.page.workers()[0]],
    ];
    const sizes = [];
    for (const [session, scope] of threads) {
      await session.send("HeapProfiler.collectGarbage");
      sizes.push(
        (await session.send("Runtime.getHeapUsage")).usedSize,
        await scope.evaluate(() => self.wasmMemory.buffer.byteLength),
      );
    }
    rows.push([done, ...sizes.map((bytes) => `${(bytes / 1e6).toFixed(1)} MB`)]);
  }
  printTable(["Syncs", "Page JS heap", "Page WASM", "Worker JS heap", "Worker WASM"], rows);
  await tab.close();
}
