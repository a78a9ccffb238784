/** A claim's code holds all that its note is made from. See `docs/formats.md`. */
import { bech32m } from "@scure/base";
import { parseAccountId, parseFaucetId, type HexId } from "../../values/account-id";
import { parseAmount } from "../../values/amounts";
import { concatBytes, fromHex, fromLittleEndian, toHex, toLittleEndian } from "../../values/bytes";
import { badField, type MidenError } from "../../values/errors";
import { chunks } from "../../values/lists";
import { parseWord, type WordValue } from "../../values/words";

export interface ClaimTerms {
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
}: ClaimTerms): string {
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
function findBytes(text: string): Uint8Array | undefined {
  const squeezed = text.toLowerCase().replace(/%(20|0a|0d)|[\s\u00ad\u200b-\u200d+>-]/g, "");
  for (const { index } of squeezed.matchAll(new RegExp(`${PREFIX}1`, "g"))) {
    const run = /^\w+/.exec(squeezed.slice(index))![0];
    const lengths = [BASE_LENGTH + HASH_LENGTH, BASE_LENGTH].map(
      (bytes) => PREFIX.length + 1 + Math.ceil((bytes * 8) / 5) + CHECKSUM_LENGTH,
    );
    for (const length of [...lengths, run.length]) {
      const words = bech32m.decodeUnsafe(run.slice(0, length), false)?.words;
      const bytes = words && bech32m.fromWordsUnsafe(words);
      if (bytes) return bytes;
    }
  }
  return undefined;
}

/** Finds the code in whatever was pasted. No message shows any of it. */
export function decodeCode(text: unknown): ClaimTerms {
  if (typeof text !== "string") throw badCode("it is not text.");
  const bytes = findBytes(text);
  if (!bytes)
    throw badCode(
      /mclaim/i.test(text)
        ? "it is damaged or cut short. Copy it again."
        : `it is not a claim's code, which starts with ${PREFIX}1.`,
    );
  if (bytes[0] !== VERSION)
    throw badCode(`it has format ${bytes[0]}, and this miden-hooks reads format ${VERSION}. Update the app.`);
  let at = 0;
  const [, chain, seed, sender, asset, amount, height] = LENGTHS.map((length) =>
    bytes.slice(at, (at += length)),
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
