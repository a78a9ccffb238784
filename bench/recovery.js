import { setTimeout as sleep } from "node:timers/promises";
import { LINE } from "../scripts/choice.js";
import { startWebDav } from "../test/browser/support/webdav.js";
import { median, newProfile, printTable, timed, visit } from "./harness.js";
import { profileWithPast } from "./past.js";

const [GROWTH, SHARE] = [1.2, 0.1];

/** Runs in the page. The rows and the key that one real send and one real consume left are copied under new ids. */
async function copyPast(bench, total) {
  const request = (made) => new Promise((resolve) => (made.onsuccess = () => resolve(made.result)));
  const db = await request(indexedDB.open(bench.miden.client.storeIdentifier()));
  const tables = ["transactions", "outputNotes", "inputNotes", "settings"];
  const [transactions, [sent], [spent], settings] = await Promise.all(
    tables.map((table) => request(db.transaction(table).objectStore(table).getAll())),
  );
  const send = transactions.toSorted((a, b) => a.blockNum - b.blockNum).at(-1);
  const intent = settings.find(({ key }) => key.includes("/intent/"));
  const tx = db.transaction(tables, "readwrite");
  for (let count = transactions.length; count < total; count++) {
    const id = `0x${count.toString(16).padStart(8, "0").padEnd(64, "0")}`;
    const names = { noteId: id, nullifier: id, ...(sent.detailsCommitment && { detailsCommitment: id }) };
    tx.objectStore("transactions").put({ ...send, id });
    tx.objectStore("settings").put({ ...intent, key: intent.key + count });
    if (count % 2) tx.objectStore("outputNotes").put({ ...sent, ...names });
    else tx.objectStore("inputNotes").put({ ...spent, ...names });
  }
  await new Promise((resolve) => (tx.oncomplete = resolve));
  db.close();
}

/** Runs in the page. A transaction's upload starts with the write of its mark, and ends with that of its journal entry. */
function watchUploads(bench) {
  const [{ put }, send] = [IDBObjectStore.prototype, window.fetch];
  let upload;
  Object.assign(bench, { uploads: [], allBytes: 0 });
  IDBObjectStore.prototype.put = function (row, ...rest) {
    const [key, text] = [String(row.key), row.key && new TextDecoder().decode(row.value)];
    if (key.includes("/journal/") && text.includes('"applying"')) upload = { bytes: 0 };
    else if (upload && key.includes("/recovery-mark/transaction/")) upload.start ??= performance.now();
    else if (upload && key.startsWith("miden-hooks/journal/")) {
      bench.uploads.push({ ms: performance.now() - upload.start, bytes: upload.bytes });
      upload = undefined;
    }
    return put.call(this, row, ...rest);
  };
  window.fetch = (url, init) => {
    const bytes = init?.method === "PUT" ? init.body.length : 0;
    bench.allBytes += bytes;
    if (upload) upload.bytes += bytes;
    return send(url, init);
  };
}

async function walletWithPast(site, config, bank, total) {
  const past = { total, copy: copyPast, idempotencyKey: "past" };
  const { profile, payment } = await profileWithPast(site, config, bank, past);
  const tab = await visit(site, profile, config);
  const first = await timed(() => tab.run((bench) => bench.recovery.create().then(() => {})));
  await tab.page.waitForFunction(() => window.bench.recovery.status === "saved");
  await tab.run(watchUploads);
  return { tab, payment, first, sends: [] };
}

/** A private send with a key, saved to a WebDAV server. The wallets take turns. */
export async function recovery(site, chainConfig, bank, runs) {
  const server = await startWebDav();
  const config = {
    ...chainConfig,
    recovery: { url: server.url },
    ...(LINE === "0.17" && { prover: "fast" }),
  };
  const wallets = [
    await walletWithPast(site, config, bank, 50),
    await walletWithPast(site, config, bank, 5000),
  ];
  for (let run = 0; run < 10 * runs; run++)
    for (const { tab, payment, sends } of wallets) {
      const keyed = { ...payment, noteType: "private", idempotencyKey: `send ${run}` };
      sends.push(
        await timed(() =>
          tab.run(
            (bench, payment) => bench.send.send(payment).then(({ txId }) => void (bench.last = txId)),
            keyed,
          ),
        ),
      );
      await tab.run((bench) => bench.waitForCommit(bench.last));
      await sleep(500);
      await tab.settle();
    }
  for (const wallet of wallets) {
    const { uploads, allBytes } = await wallet.tab.run(({ uploads, allBytes }) => ({ uploads, allBytes }));
    const [ms, bytes] = ["ms", "bytes"].map((key) => median(uploads.map((upload) => upload[key])));
    Object.assign(wallet, { ms, bytes, all: allBytes / uploads.length, send: median(wallet.sends) });
    const phrase = await wallet.tab.run((bench) => bench.recovery.reveal());
    await wallet.tab.close();
    const fresh = await visit(site, newProfile(), config);
    wallet.back = await timed(() => fresh.run((bench, phrase) => bench.recovery.recover(phrase), phrase));
    await fresh.close();
  }
  await server.close();
  const verdict = (target, isMet) => `${target}, ${isMet ? "met" : "**missed**"}`;
  const row = (name, key, unit, target) => {
    const [young, old] = wallets.map((wallet) => wallet[key] / (unit === "kB" ? 1000 : 1));
    return [
      name,
      `${young.toFixed(0)} ${unit}`,
      `${old.toFixed(0)} ${unit}`,
      `${(old / young).toFixed(2)}×`,
      target ? verdict(`${target}×`, old / young <= target) : "",
    ];
  };
  const shares = wallets.map(({ ms, send }) => ms / send);
  printTable(
    ["Past transactions", "50", "5,000", "Ratio", "Target"],
    [
      row("The upload before a send", "ms", "ms", GROWTH),
      row("Its size", "bytes", "kB", GROWTH),
      row("The whole send", "send", "ms"),
      [
        "The upload's share of that",
        ...shares.map((share) => `${(100 * share).toFixed(1)}%`),
        "",
        verdict(`${100 * SHARE}%`, Math.max(...shares) <= SHARE),
      ],
      row("All uploads for one send", "all", "kB"),
      row("The first backup", "first", "ms"),
      row("`recover()` in a new profile", "back", "ms"),
    ],
  );
}
