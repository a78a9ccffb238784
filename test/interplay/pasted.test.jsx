/** Codes, files and addresses after mail, chat, a URL or a file picker has had them. */
import { bech32m } from "@scure/base";
import * as core from "miden-hooks/core";
import { Blob } from "node:buffer";
import { expect, test } from "vitest";
import { decodeCode } from "../../src/core/claims/code";
import { parseAccountId } from "../../src/core/runtime/ids";
import { PARCEL } from "../typed-notes";
import { alice, bob, carol, emptyProfile, failure, gold, open, pay, sdk } from "./support";
import { LINE } from "../drivers";

const lines = (text, width) => text.match(new RegExp(`.{1,${width}}`, "g"));
const quotedPrintable = (text) => lines(text, 23).map((line) => line.replaceAll("=", "=3D"));
const WAYS = {
  "soft breaks": (text) => quotedPrintable(text).join("=\r\n"),
  "soft breaks in a reply": (text) => `> > ${quotedPrintable(text).join("=\r\n> > ")}\r\n`,
  "wrapped lines": (text) => lines(text, 19).join("\r\n"),
  "a one-line field": (text) => lines(text, 19).join(" "),
  "invisible characters": (text) => `\ufeff\u202a${lines(text, 7).join("\u200b\u00ad")}\u2060\u202c\u00a0`,
  "an escaped zero-width space": (text) => lines(text, 21).join("=E2=80=8B"),
  "percent-encoding, twice": (text) => encodeURIComponent(encodeURIComponent(`${text}\u200b`)),
  URLSearchParams: (text) => new URLSearchParams(`a=${text}`).get("a"),
  "a sentence's quotes": (text) => `“${text}”.`,
  Markdown: (text) => `<\`${text.replaceAll("_", "\\_")}\`>`,
};
const waysOf = (text) => Object.entries(WAYS).map(([way, change]) => [way, change(text)]);
const asFiles = (bytes) => {
  const [base64, url, hex] = ["base64", "base64url", "hex"].map((as) => Buffer.from(bytes).toString(as));
  return [
    ...[base64, url, hex].flatMap(waysOf),
    ["a data: URL", `data:application/octet-stream;base64,${base64}`],
    ["a picked file", new Blob([bytes])],
    ["a text file from Notepad", new Blob([Buffer.from(`\ufeff${base64}\r\n`, "utf16le")])],
  ];
};

test("an address, an id and a claim link come through every way", async () => {
  for (const [way, text] of [core.toBech32AccountId(bob), bob].flatMap(waysOf))
    expect(parseAccountId(text, "to", "mtst"), way).toBe(bob);
  const { code } = await core.createClaim(await open(), { from: alice, assetId: gold, amount: 5n });
  for (const [way, text] of [code, `https://game.example/?claim=${code}&from=mail`].flatMap(waysOf))
    expect(decodeCode(text), way).toEqual(decodeCode(code));
  expect(() => decodeCode(`${code.slice(0, 40)}…`)).toThrow(/shortened/);
  expect(() => decodeCode(code.slice(0, -9))).toThrow(/cut short/);
});

test("what cannot be mended is refused for its real cause", () => {
  const address = core.toBech32AccountId(bob);
  for (const [text, cause] of [
    [address.replace("t", "т"), /U\+0442/],
    [`${address.slice(0, 10)}...${address.slice(-4)}`, /shortened/],
    [address.replace("mtst1", "mtst1q"), /typo/],
  ])
    expect(() => parseAccountId(text, "to")).toThrow(cause);
});

test("a note file and an account file come through every way", async () => {
  let miden = await open();
  const [noteId] = (await core.send(miden, pay(5n))).outputNoteIds;
  const note = await core.exportNote(miden, noteId);
  for (const [way, file] of asFiles(note)) expect(await core.importNote(miden, file), way).toBe(noteId);
  const text = Buffer.from(note).toString("base64");
  for (const [file, cause] of [
    [text.slice(0, 400), /cut short/],
    [`${text.slice(0, 400)}…`, /shortened/],
    ["", /empty/],
    ["bm8gbm90ZQ==", /not a note file/],
  ])
    expect(await failure(core.importNote(miden, file))).toMatchObject({
      code: "INVALID_NOTE",
      message: expect.stringMatching(cause),
    });

  const wallet = await core.createWallet(miden, { authScheme: "ecdsa" });
  const id = wallet.id().toString();
  const account = await core.exportAccount(miden, id);
  miden = await emptyProfile();
  for (const [way, file] of asFiles(account)) {
    await core.importAccount(miden, { type: "file", file });
    expect([...(await core.exportAccount(miden, id))].join(), way).toBe([...account].join());
  }
});

test("an address that asks for a shorter tag gets it, and a key does not mind how the payee is written", async () => {
  const miden = await open();
  const addressOf = (length) => {
    const [plain] = core.toBech32AccountId(carol).split("_");
    const words = bech32m.toWords(Uint8Array.of(0, length << (LINE === "0.13" ? 3 : 2), 0));
    return `${plain}_${bech32m.encode("mrp", words).slice(4)}`;
  };
  const tagOf = (length) => sdk.Address.fromBech32(addressOf(length)).toNoteTag().asU32();
  const sentTag = async (noteId) =>
    (await (await miden.ready()).client.getOutputNote(noteId)).metadata().tag().asU32();
  const tagsOf = ({ outputNoteIds }) => Promise.all(outputNoteIds.map(sentTag));
  expect(tagOf(4)).not.toBe(tagOf(14));

  const keyed = { idempotencyKey: "rent", attachment: [9n], returnNote: true };
  const sent = await core.send(miden, pay(1n, { ...keyed, to: addressOf(4) }));
  expect(await tagsOf(sent)).toEqual([tagOf(4)]);
  expect(core.readNoteAttachment(sent.note).values[0]).toBe(9n);
  expect(await core.send(miden, pay(1n, keyed))).toMatchObject({ txId: sent.txId });
  await core.consume(miden, { accountId: carol, notes: sent.outputNoteIds });

  const recipients = [0, 9, 20].map((length) => ({ to: addressOf(length), amount: 1n }));
  const many = await core.sendMany(miden, { ...pay(), recipients });
  expect(await tagsOf(many)).toEqual([0, 9, 14].map(tagOf));
  const minted = await core.mint(miden, { faucetId: gold, targetAccountId: addressOf(5), amount: 1n });
  expect(await tagsOf(minted)).toEqual([tagOf(5)]);
  const inputs = { seal: 1n, owner: bob, count: 1n, open: true };
  const notes = [{ type: core.defineNote(PARCEL), to: addressOf(6), inputs }];
  const batched = await core.batch(miden, { accountId: alice, send: [pay(1n, { to: addressOf(6) })], notes });
  expect(await tagsOf(batched)).toEqual([tagOf(6), tagOf(6)]);
});
