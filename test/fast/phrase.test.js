import { expect, test } from "vitest";
import { dueForMerging } from "../../src/core/recovery/upkeep";
import { toHex } from "../../src/values/bytes";
import { newPhrase, parsePhrase, walletSeedsOf } from "../../src/values/phrase";

/** One of BIP-39's own examples. */
const PHRASE = "legal winner thank year wave sausage worth useful legal winner thank yellow";
const WORDS = PHRASE.split(" ");
const refusal = (text) => {
  try {
    return parsePhrase(text);
  } catch (error) {
    expect(error).toMatchObject({ code: "INVALID_PHRASE", field: "phrase" });
    return `${error.message} ${error.shortMessage}`;
  }
};

test("the seeds are those that Miden Wallet's libraries derive", async () => {
  const seedAt = await walletSeedsOf(PHRASE);
  expect(
    [seedAt("public", 0), seedAt("public", 1), seedAt("private", 0), seedAt("private", 7)].map(toHex),
  ).toEqual([
    "0x760f01de15f6047fcc41f494376ba1ebc27d686a36e5d938be039487ccf00502",
    "0x19a800bbb1c344d6bd17005bda84143cafd466073d93ec87fa5f61e72e7283b6",
    "0x6f709947c43987890d5c894d204644924ef9fc547fc5f2bcac55f537dedb27d8",
    "0x45404b6ef0ec1adda9a7256067d8f7064d7ec5ea6e0115fa068b33197cbe7963",
  ]);
});

test.each([
  ["capitals", PHRASE.toUpperCase()],
  ["numbers", WORDS.map((word, at) => `${at + 1}. ${word}`).join("\r\n")],
  ["numbers without a space", WORDS.map((word, at) => `${at + 1})${word}`).join(" ")],
  [
    "two columns",
    WORDS.slice(0, 6)
      .map((word, at) => `${at + 1} ${word}\t${at + 7} ${WORDS[at + 6]}`)
      .join("\n"),
  ],
  ["commas and quotes", ` "${WORDS.join('", "')}" `],
  [
    "invisible and wide characters",
    PHRASE.replace("winner", "win\u00ad\u200bner").replace("year ", "ｙｅａｒ\u3000"),
  ],
])("a phrase is read with %s", (_, text) => expect(parsePhrase(text)).toBe(PHRASE));

test("a refusal names the place, and never a word", () => {
  const refusals = [
    [PHRASE.replace("sausage", "sausige"), /word 6 .* Word 6/],
    [PHRASE.replace("year", "yéar"), /word 4 /],
    [PHRASE.replace("wave ", ""), /has 11 words/],
    [PHRASE.replace("yellow", "year"), /checksum/],
    ["", /has 0 words/],
    [WORDS, /as text/],
    ["1".repeat(5000), /4096/],
  ];
  for (const [text, reason] of refusals) {
    expect(refusal(text)).toMatch(reason);
    expect(refusal(text)).not.toMatch(/saus|legal|winner/);
  }
});

test("a new phrase has twelve words, and is another each time", () => {
  const phrases = [newPhrase(), newPhrase()];
  expect(phrases.map((phrase) => parsePhrase(phrase).split(" ").length)).toEqual([12, 12]);
  expect(phrases[0]).not.toBe(phrases[1]);
});

test("5,000 segments end as few, and each byte is written again at most three times", () => {
  let [segments, rewritten] = [[], 0];
  for (let count = 0; count < 5000; count++) {
    segments.push({ bytes: 20_000 });
    for (let run; (run = dueForMerging(segments)).length > 0;) {
      const bytes = run.reduce((sum, each) => sum + each.bytes, 0);
      segments = [...segments.slice(0, -run.length), { bytes }];
      rewritten += bytes;
    }
  }
  expect(segments.length).toBeLessThan(32);
  expect(rewritten).toBeLessThanOrEqual(3 * 5000 * 20_000);
});
