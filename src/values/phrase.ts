/** A BIP-39 phrase, and the seeds of its wallets. It is loaded on demand, with its word list. No message shows a word. */
import { hmac } from "@noble/hashes/hmac";
import { sha512 } from "@noble/hashes/sha2";
import { generateMnemonic, mnemonicToSeed, validateMnemonic } from "@scure/bip39";
import { wordlist } from "@scure/bip39/wordlists/english";
import { bigIntToBytes, concatBytes, encodeText } from "./bytes";
import { badField, inShort, type MidenError } from "./errors";
import type { StorageMode } from "./options";

const LENGTHS = [12, 15, 18, 21, 24];
const MAX_TEXT = 4096;
const HARDENED = 2 ** 31;

export function newPhrase(): string {
  return generateMnemonic(wordlist);
}

function badPhrase(shortMessage: string, reason: string): MidenError {
  return inShort(shortMessage, badField("phrase", reason, "INVALID_PHRASE"));
}

/** Words that all have their number may have been copied across the columns of a table. */
function wordsIn(text: string): string[] {
  const found = [...text.matchAll(/(?:(\d+)[^\p{L}\d]*)?(\p{L}[\p{L}\p{M}]*)/gu)];
  const numbered = found.map((_, at) => found.find(([, number]) => Number(number) === at + 1));
  return (numbered.every(Boolean) ? numbered : found).map((match) => match![2]!);
}

/** Takes capitals, numbering, punctuation and line breaks, and gives the words with one space between them. */
export function parsePhrase(text: unknown): string {
  if (typeof text !== "string" || text.length > MAX_TEXT)
    throw badPhrase(
      "This is not a recovery phrase.",
      `give its words as text of up to ${MAX_TEXT} characters.`,
    );
  const words = wordsIn(
    text
      .normalize("NFKD")
      .replace(/\p{Cf}/gu, "")
      .toLowerCase(),
  );
  const wrong = words.findIndex((word) => !wordlist.includes(word)) + 1;
  if (wrong > 0)
    throw badPhrase(
      `Word ${wrong} is not a word of a recovery phrase. Check its spelling.`,
      `word ${wrong} is not in the BIP-39 English list.`,
    );
  if (!LENGTHS.includes(words.length))
    throw badPhrase(
      `A recovery phrase has 12 words, and this has ${words.length}.`,
      `it has ${words.length} words, and not ${LENGTHS.join(", ")}.`,
    );
  if (validateMnemonic(words.join(" "), wordlist)) return words.join(" ");
  throw badPhrase(
    "One of these words is wrong, or they are out of order.",
    "its checksum is wrong, so a word is mistaken for another or out of place.",
  );
}

/** Miden Wallet's derivation: SLIP-10 with the key `bls12_377 seed`, at `m/44'/0'/<0 if public, else 1>'/<index>'`. */
export async function walletSeedsOf(
  phrase: string,
): Promise<(mode: StorageMode, index: number) => Uint8Array> {
  const master = hmac(sha512, encodeText("bls12_377 seed"), await mnemonicToSeed(phrase));
  const child = (parent: Uint8Array, step: number): Uint8Array =>
    hmac(
      sha512,
      parent.slice(32),
      concatBytes(Uint8Array.of(0), parent.slice(0, 32), bigIntToBytes(BigInt(HARDENED + step), 4)),
    );
  return (mode, index) => [44, 0, mode === "public" ? 0 : 1, index].reduce(child, master).slice(0, 32);
}
