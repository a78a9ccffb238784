/** A claim's code holds all that its note is made from. See `docs/reference/formats.md`. */
import { bech32m } from "@scure/base";
import { lineOfId, protocol } from "../../drivers";
import type { HexId } from "../../values/account-id";
import { parseAmount } from "../../values/amounts";
import { concatBytes, fromHex, fromLittleEndian, toHex, toLittleEndian } from "../../values/bytes";
import { badField, inShort, type MidenError } from "../../values/errors";
import { chunks } from "../../values/lists";
import { cleanPasted, flawIn } from "../../values/pasted";
import type { WordValue } from "../../values/words";
import { parseAccountId, parseFaucetId } from "../runtime/ids";
import { parseWord } from "../runtime/words";

export interface ClaimDetails {
  /** Four bytes that tell the chain. */
  chain: Uint8Array;
  /** The note's serial number follows from it, and without `secretHash` its secret. */
  seed: Uint8Array;
  sender: HexId;
  assetId: HexId;
  amount: bigint;
  cancelHeight: number;
  secretHash: WordValue | null;
}

const PREFIX = "mclaim";
const VERSION = 1;
export const SEED_LENGTH = 16;
/** The version, the chain, the seed, the sender, the asset, the amount and the height. */
const LENGTHS = [1, 4, SEED_LENGTH, 15, 15, 8, 4];
const BASE_LENGTH = 63;
const HASH_LENGTH = 32;
const CHECKSUM_LENGTH = 6;
/** Room for the whole mail around a link. */
const MAX_TEXT_LENGTH = 2 ** 18;

export function badCode(reason: string): MidenError {
  return badField("code", reason, "INVALID_CLAIM");
}

export function encodeCode({
  chain,
  seed,
  sender,
  assetId,
  amount,
  cancelHeight,
  secretHash,
}: ClaimDetails): string {
  const bytes = concatBytes(
    Uint8Array.of(VERSION),
    chain,
    seed,
    fromHex(sender),
    fromHex(assetId),
    toLittleEndian(amount, 8),
    toLittleEndian(cancelHeight, 4),
    ...(secretHash ?? []).map((felt) => toLittleEndian(felt, 8)),
  );
  return bech32m.encode(PREFIX, bech32m.toWords(bytes), false);
}

/** Text may follow a code without a break, so the two lengths that a code can have are tried before the whole run. */
function findBytes(squeezed: string): Uint8Array | undefined {
  const lengths = [BASE_LENGTH + HASH_LENGTH, BASE_LENGTH].map(
    (bytes) => Math.ceil((bytes * 8) / 5) + CHECKSUM_LENGTH,
  );
  // The prefix has letters that bech32 lacks, so runs hardly overlap.
  for (const [start, run = ""] of squeezed.matchAll(/mclaim1(?=([02-9ac-hj-np-z]{8,512}))/g)) {
    for (const length of [...lengths.filter((each) => each < run.length), run.length]) {
      const words = bech32m.decodeUnsafe(start + run.slice(0, length), false)?.words;
      const bytes = words && bech32m.fromWordsUnsafe(words);
      if (bytes) return bytes;
    }
  }
  return undefined;
}

function whyNoCode(squeezed: string): string {
  const start = squeezed.indexOf(PREFIX);
  if (start < 0) return `it is not a claim's code, which starts with ${PREFIX}1.`;
  return (
    flawIn(squeezed.slice(start, start + 100), /[^ -~]/u) ?? "it is damaged or cut short. Copy it again."
  );
}

/** Finds the code in whatever was pasted. No message shows any of it. */
export function decodeCode(text: unknown): ClaimDetails {
  if (typeof text !== "string") throw badCode("it is not text.");
  if (text.length > MAX_TEXT_LENGTH)
    throw badCode(`it is longer than the limit of ${MAX_TEXT_LENGTH} characters. Paste only the link.`);
  const squeezed = cleanPasted(text)
    .toLowerCase()
    .replace(/[\s+>=-]/g, "");
  const bytes = findBytes(squeezed);
  if (!bytes) throw badCode(whyNoCode(squeezed));
  if (bytes[0] !== VERSION)
    throw inShort(
      "This code needs a newer version of the app.",
      badCode(`it has format ${bytes[0]}, and this miden-hooks reads format ${VERSION}. Update the app.`),
    );
  let at = 0;
  const [, chain, seed, sender, asset, amount, height] = LENGTHS.map((length) =>
    bytes.slice(at, (at += length)),
  );
  const made = sender!.length === LENGTHS[3] && lineOfId(toHex(sender!) as HexId);
  if (made && made !== protocol.name)
    throw badField(
      "code",
      `it is a claim on Miden ${made}, and this app is on Miden ${protocol.name}.`,
      "VERSION_MISMATCH",
    );
  try {
    const hash = chunks([...bytes.subarray(at)], 8).map((felt) => fromLittleEndian(Uint8Array.from(felt)));
    if (![BASE_LENGTH, BASE_LENGTH + HASH_LENGTH].includes(bytes.length)) throw new RangeError();
    return {
      chain: chain!,
      seed: seed!,
      sender: parseAccountId(toHex(sender!), "code"),
      assetId: parseFaucetId(toHex(asset!), "code"),
      amount: parseAmount(fromLittleEndian(amount!), "code"),
      cancelHeight: Number(fromLittleEndian(height!)),
      secretHash: hash.length > 0 ? parseWord(hash, "code") : null,
    };
  } catch {
    throw badCode("it does not describe a claim.");
  }
}
