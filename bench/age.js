import { setTimeout as sleep } from "node:timers/promises";
import { median, printTable, timed, visit } from "./harness.js";
import { profileWithPast } from "./past.js";

const TARGET = 1.2;

/** Runs in the page. Proving 5,000 sends would take hours, so the rows that one real send left are copied under new ids. */
async function copySends(bench, total) {
  const request = (made) => new Promise((resolve) => (made.onsuccess = () => resolve(made.result)));
  const db = await request(indexedDB.open(bench.miden.client.storeIdentifier()));
  const all = (table) => request(db.transaction(table).objectStore(table).getAll());
  const [transactions, [note], states] = [
    await all("transactions"),
    await all("outputNotes"),
    await all("accounts"),
  ];
  const send = transactions.toSorted((a, b) => a.blockNum - b.blockNum).at(-1);
  const past = states.find(({ nonce }) => nonce === "1");
  const tx = db.transaction(["transactions", "outputNotes", "accounts"], "readwrite");
  for (let count = transactions.length; count < total; count++) {
    const id = `0x${count.toString(16).padStart(8, "0").padEnd(64, "0")}`;
    tx.objectStore("transactions").put({ ...send, id });
    tx.objectStore("outputNotes").put({ ...note, noteId: id, nullifier: id });
    tx.objectStore("accounts").put({ ...past, accountCommitment: id });
  }
  await new Promise((resolve) => (tx.oncomplete = resolve));
  db.close();
}

/** A send and the sync that finds it committed, with the history and the activity on screen. The wallets take turns. */
export async function age(site, config, bank, runs) {
  const wallets = [];
  for (const total of [50, 5000]) {
    const { profile, payment } = await profileWithPast(site, config, bank, { total, copy: copySends });
    const tab = await visit(site, profile, {
      ...config,
      watchAtStart: { accountId: payment.from, assetId: bank.assetId, history: true },
    });
    await tab.page.waitForFunction((total) => window.bench.listed >= total, total, { polling: 500 });
    await tab.settle();
    wallets.push({ total, tab, payment, sends: [], syncs: [] });
  }
  for (let run = 0; run < 5 * runs; run++) {
    for (const { tab, payment, sends, syncs } of wallets) {
      sends.push(
        await timed(() => tab.run((bench, payment) => bench.send.send(payment).then(() => {}), payment)),
      );
      await sleep(1500);
      syncs.push(await timed(() => tab.run((bench) => bench.miden.sync())));
      await tab.settle();
    }
  }
  const row = (name, key) => {
    const [young, old] = wallets.map((wallet) => median(wallet[key]));
    return [
      name,
      `${young.toFixed(0)} ms`,
      `${old.toFixed(0)} ms`,
      `${(old / young).toFixed(2)}×`,
      `${TARGET}×, ${old / young <= TARGET ? "met" : "**missed**"}`,
    ];
  };
  printTable(
    ["Past transactions", "50", "5,000", "Ratio", "Target"],
    [row("A send", "sends"), row("The sync after it", "syncs")],
  );
  for (const { tab } of wallets) await tab.close();
}
