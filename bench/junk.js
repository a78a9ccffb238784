import { setTimeout as sleep } from "node:timers/promises";
import { median, newProfile, newWallet, printTable, timed, visit } from "./harness.js";
import { copyNotes } from "./scale.js";

const JUNK = 1000;
const TARGET = 1.5;

/** Runs in the page. A note for `to` without assets. With `code` it is public and has that script; else it is a private payment. */
async function junkNote(bench, to, code) {
  const sdk = await bench.loadSdk();
  const [from, target] = [bench.from, to].map((id) => sdk.AccountId.fromHex(id));
  const type = code ? sdk.NoteType.Public : sdk.NoteType.Private;
  const note = sdk.Note.createP2IDNote(from, target, new sdk.NoteAssets([]), type, new sdk.NoteAttachment());
  if (!code) return note;
  const script = bench.miden.client.createCodeBuilder().compileNoteScript(code);
  const recipient = new sdk.NoteRecipient(note.recipient().serialNum(), script, note.recipient().inputs());
  return new sdk.Note(note.assets(), note.metadata(), recipient);
}

const KINDS = {
  None: async () => {},
  async "Private notes that never commit"(bank, accountId) {
    await bank.run(
      async (bench, { accountId, count, source }) => {
        const junk = (0, eval)(`(${source})`);
        for (let made = 0; made < count; made++)
          await bench.miden.client.sendPrivateNote(await junk(bench, accountId));
      },
      { accountId, count: JUNK, source: String(junkNote) },
    );
  },
  async "Public notes with a script of their own"(bank, accountId, tab) {
    const noteId = await bank.run(
      async (bench, { accountId, source }) => {
        const sdk = await bench.loadSdk();
        const note = await (0, eval)(`(${source})`)(bench, accountId, "begin push.0 assert end");
        const request = new sdk.TransactionRequestBuilder()
          .withOwnOutputNotes(new sdk.OutputNoteArray([sdk.OutputNote.full(note)]))
          .build();
        await bench.waitForCommit(
          await bench.miden.client.submitNewTransaction(sdk.AccountId.fromHex(bench.from), request),
        );
        return note.id().toString();
      },
      { accountId, source: String(junkNote) },
    );
    await tab.run((bench) => bench.miden.sync());
    await tab.run(copyNotes, { total: JUNK + 1, noteId });
  },
};

/** The first send after a reload, with the note lists on screen. The wallets take turns. */
export async function junk(site, config, bank, runs) {
  const wallets = [];
  for (const [kind, litter] of Object.entries(KINDS)) {
    const profile = newProfile();
    const tab = await visit(site, profile, config);
    const accountId = await newWallet(tab, 1);
    await bank.pay(accountId);
    await tab.run(async (bench, accountId) => {
      const notes = await bench.waitForConsumableNotes({ accountId, timeoutMs: 60_000 });
      await bench.waitForCommit((await bench.consume.consume({ accountId, notes })).txId);
    }, accountId);
    await litter(bank, accountId, tab);
    await tab.close();
    wallets.push({ kind, profile, accountId, times: [] });
  }

  for (let run = 0; run < 2 * runs + 1; run++) {
    for (const { profile, accountId, times } of wallets) {
      const tab = await visit(site, profile, config);
      await tab.run((bench, id) => bench.watch(id), accountId);
      const options = {
        from: accountId,
        to: bank.address,
        assetId: bank.assetId,
        amount: 1n,
        noteType: "public",
      };
      times.push(
        await timed(() => tab.run((bench, options) => bench.send.send(options).then(() => {}), options)),
      );
      await sleep(1000);
      await tab.close();
    }
  }
  const [clean] = wallets.map(({ times }) => median(times));
  const seconds = (ms) => `${(ms / 1000).toFixed(2)} s`;
  printTable(
    [`${JUNK} junk notes`, "Send after a reload", "Slowest", "Against none", "Target"],
    wallets.map(({ kind, times }, at) => {
      const ratio = median(times) / clean;
      const verdict =
        at === 0
          ? ["", ""]
          : [`${ratio.toFixed(2)}×`, `${TARGET}×, ${ratio <= TARGET ? "met" : "**missed**"}`];
      return [kind, seconds(median(times)), seconds(Math.max(...times)), ...verdict];
    }),
  );
}
