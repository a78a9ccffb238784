/** A claim's code holds all that its note is made from. See `docs/reference/formats.md`. */
import { lineOfId, protocol } from "../../drivers";
import type { HexId } from "../../values/account-id";
import { parseAmount } from "../../values/amounts";
import { fromHex, fromLittleEndian, toHex, toLittleEndian } from "../../values/bytes";
import { readCodeBytes, splitBytes, writeCode, type CodeFormat } from "../../values/codes";
import { badField, type MidenError } from "../../values/errors";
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

export const SEED_LENGTH = 16;
/** The chain, the seed, the sender, the asset, the amount and the height. */
const LENGTHS = [4, SEED_LENGTH, 15, 15, 8, 4];
/** With the version, and with or without a secret's hash. */
const WHOLE_LENGTHS = [95, 63];

const FORMAT: CodeFormat = {
  name: "a claim's code",
  prefix: "mclaim",
  version: 1,
  lengths: WHOLE_LENGTHS,
  refuse: badCode,
};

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
  return writeCode(
    FORMAT,
    chain,
    seed,
    fromHex(sender),
    fromHex(assetId),
    toLittleEndian(amount, 8),
    toLittleEndian(cancelHeight, 4),
    ...(secretHash ?? []).map((felt) => toLittleEndian(felt, 8)),
  );
}

export function decodeCode(text: unknown): ClaimDetails {
  const bytes = readCodeBytes(FORMAT, text);
  const [chain, seed, sender, asset, amount, height, rest] = splitBytes(bytes, LENGTHS);
  const made = sender!.length === LENGTHS[2] && lineOfId(toHex(sender!) as HexId);
  if (made && made !== protocol.name)
    throw badField(
      "code",
      `it is a claim on Miden ${made}, and this app is on Miden ${protocol.name}.`,
      "VERSION_MISMATCH",
    );
  try {
    if (!WHOLE_LENGTHS.includes(bytes.length + 1)) throw new RangeError();
    return {
      chain: chain!,
      seed: seed!,
      sender: parseAccountId(toHex(sender!), "code"),
      assetId: parseFaucetId(toHex(asset!), "code"),
      amount: parseAmount(fromLittleEndian(amount!), "code"),
      cancelHeight: Number(fromLittleEndian(height!)),
      secretHash: rest!.length > 0 ? parseWord(toHex(rest!), "code") : null,
    };
  } catch {
    throw badCode("it does not describe a claim.");
  }
}
